// Asks for /healthz every 10 ms until its input closes, then prints the times. In a process of its own, the load
// generator's work does not count as the server's delay.
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "undici";

const client = new Client(process.argv[2]);
async function probe() {
  const start = performance.now();
  const { statusCode, body } = await client.request({ method: "GET", path: "/healthz" });
  await body.dump();
  if (statusCode !== 200) throw new Error(`/healthz answered ${statusCode}`);
  return performance.now() - start;
}

for (let warmUp = 0; warmUp < 20; warmUp++) await probe();
console.log("ready");
const times = [];
for (process.stdin.resume(); !process.stdin.readableEnded; await sleep(10)) times.push(await probe());
console.log(JSON.stringify(times));
await client.close();
