// Runs the recipe of bowler.yaml in an hour instead of a week, and serves the console until Ctrl-C.
import { fileURLToPath } from "node:url";
import { isBowlerError, logToStderr, printLine, startRuntime, stopOnExit } from "bowler-sdk";
import { serveHttp } from "bowler-sdk/server";

const HOURS = { grow_hours: 0.5, shock_hours: 0.25, recover_hours: 0.25 };

const runtime = await startRuntime({
  config: fileURLToPath(new URL("bowler.yaml", import.meta.url)),
  log: logToStderr,
  async prepare(starting) {
    const { url } = await serveHttp(starting, { port: Number(process.env.PORT ?? 8080) });
    printLine(`Serving ${url} until Ctrl-C. This is process ${process.pid}.`);
  },
});
stopOnExit(runtime);

setInterval(() => {
  const temperature = show("derived/values", "temperature");
  const setpoint = show("regulators/heat", "setpoint");
  printLine(`${temperature} °C   setpoint ${setpoint} °C   power ${show("box/chamber", "power")}%`);
}, 2000);

try {
  // After a crash the run is still open, and the runtime decides by itself whether to go on.
  if (!runtime.runs.current) await beginCulture();
} catch (error) {
  // Such as an emergency stop, which stays engaged across restarts until it is cleared.
  if (!isBowlerError(error)) throw error;
  printLine(`The recipe was not started: ${error.message}`);
}

async function beginCulture(): Promise<void> {
  await runtime.setMode("MANUAL");
  for (const [name, hours] of Object.entries(HOURS))
    runtime.automation?.parameters.set(name, hours);
  await runtime.runs.open({ label: "first culture" });
  await runtime.setMode("AUTO");
}

function show(handle: string, signalId: string): string {
  const reading = runtime.state.signal(handle, signalId);
  return reading?.quality === "OK" ? Number(reading.value).toFixed(1) : (reading?.quality ?? "?");
}
