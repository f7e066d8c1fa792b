import { isBowlerError, logToStderr, printLine, startRuntime, stopOnExit } from "bowler-sdk";
import { serveHttp } from "bowler-sdk/server";
import type { Machine } from "./machine.js";
import { warmUp } from "./warm-up.js";

const runtime = await startRuntime<Machine>({
  config: "bowler.yaml",
  log: logToStderr,
  // The port is taken first, so a second copy of the app fails before it touches any hardware.
  async prepare(starting) {
    const { url } = await serveHttp(starting, { port: Number(process.env.PORT ?? 8080) });
    printLine(`The console is at ${url}`);
  },
});
stopOnExit(runtime); // Ctrl-C or a crash makes the machine safe first.

try {
  printLine("Warming up to 25 °C");
  await warmUp(runtime, 25);
  printLine("It is warm, and the heater is off. Press Ctrl-C to end.");
} catch (error) {
  // An emergency stop, for example, refuses every call until somebody clears it in the console.
  if (!isBowlerError(error)) throw error;
  printLine(`The warm-up has ended: ${error.message}`);
}
