// Lets the hexapod of bowler.yaml walk in a circle, and serves the console until Ctrl-C.
import { fileURLToPath } from "node:url";
import { isBowlerError, logToStderr, printLine, startRuntime, stopOnExit } from "bowler-sdk";
import { serveHttp } from "bowler-sdk/server";

const runtime = await startRuntime({
  config: fileURLToPath(new URL("bowler.yaml", import.meta.url)),
  log: logToStderr,
  async prepare(starting) {
    const { url } = await serveHttp(starting, { port: Number(process.env.PORT ?? 8080) });
    printLine(`Serving ${url} until Ctrl-C. Open it in a browser to see the hexapod walk.`);
  },
});
stopOnExit(runtime);

setInterval(() => printLine(`The body is at x ${show("x")} mm, y ${show("y")} mm.`), 1000);

try {
  await runtime.call("hexapod/body", "walk", { speed: 60, turn: 5 });
} catch (error) {
  // Such as an emergency stop, which stays engaged across restarts until it is cleared.
  if (!isBowlerError(error)) throw error;
  printLine(`The hexapod stays where it is: ${error.message}`);
}

function show(axis: string): string {
  const reading = runtime.state.signal("hexapod/body", axis);
  return reading?.quality === "OK" ? Number(reading.value).toFixed(0) : (reading?.quality ?? "?");
}
