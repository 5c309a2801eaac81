// What the `gptscript` on a command's PATH runs. Scripts call `getenv` once an argument, so it loads nothing else.
import { getenv } from "./getenv.js";

const [first = "--help", name, ...rest] = process.argv.slice(2);

if (first !== "getenv") {
  const isOurs = ["parse", "fmt", "--version", "--help"].includes(first);
  // gptscript is quiet when its output is captured.
  if (!isOurs) process.argv.splice(2, 0, "run", ...(process.stdout.isTTY ? [] : ["--quiet"]));
  await import("./main.js");
} else if (name && rest.length <= 1) {
  process.stdout.on("error", () => {}).write(getenv(name, rest[0]));
} else {
  console.error("usage: gptscript getenv NAME [DEFAULT]");
  process.exitCode = 1;
}
