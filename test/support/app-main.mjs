// An app as a user would write it. It takes a config as JSON, and lines of JavaScript on stdin.
import { createInterface } from "node:readline";
import { startRuntime, stopOnExit } from "bowler-sdk";

const log = [];
const config = JSON.parse(process.argv[2]);
const runtime = await startRuntime({ config, log: ({ message }) => log.push(message) });
stopOnExit(runtime);
console.log(JSON.stringify(runtime.providers().map(({ pid }) => pid)));
for await (const line of createInterface({ input: process.stdin })) {
  console.log(
    JSON.stringify((await new Function("runtime", "log", `return ${line}`)(runtime, log)) ?? null),
  );
}
