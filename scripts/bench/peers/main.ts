// Runs gptserve beside the floor and its peers. docs/performance.md gives the method.
import { resolve } from "node:path";
import { Argument, Command, InvalidArgumentError } from "commander";
import { THIS_CHECKOUT } from "./contenders.js";
import { echo } from "./echo.js";
import { github } from "./github.js";
import { type Options, printTable } from "./report.js";
import { shell } from "./shell.js";
import { soak } from "./soak.js";
import { startExamples, startGithub } from "./start-up.js";
import { WRK } from "./wrk.js";

const GROUPS = { echo, github, "start-github": startGithub, "start-examples": startExamples, shell, soak };

function positive(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

const command = new Command("npm run bench --")
  .addArgument(new Argument("[groups...]", "what to measure (default: all but the soak)").choices(Object.keys(GROUPS)))
  .option("--rounds <n>", "rounds of each measurement", positive, 5)
  .option("--seconds <s>", "the length of a round of calls", positive, 2)
  .option("--calls <n>", "calls in the soak", positive, 200_000)
  .option("--ours", "skip the peers")
  .option("--checkout <folder>", "measure another built copy of this project", (path) => resolve(path), THIS_CHECKOUT)
  .parse();
const { ours, ...options } = command.opts<Omit<Options, "peers"> & { ours?: true }>();

if (!WRK) console.log("wrk is not installed. A Node client makes the calls, which brings the ratios closer to 1.");
for (const [name, group] of Object.entries(GROUPS)) {
  if (command.args.length > 0 ? !command.args.includes(name) : name === "soak") continue;
  console.log(`\n${name}`);
  await group({ ...options, peers: !ours });
}
printTable();
