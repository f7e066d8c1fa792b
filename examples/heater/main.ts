// Starts the thermostat of bowler.yaml, prints the temperature, and serves the console until Ctrl-C.
import { fileURLToPath } from "node:url";
import { isBowlerError, logToStderr, printLine, startRuntime, stopOnExit } from "bowler-sdk";
import { serveHttp } from "bowler-sdk/server";

const runtime = await startRuntime({
  config: fileURLToPath(new URL("bowler.yaml", import.meta.url)),
  log: logToStderr,
  async prepare(starting) {
    const { url } = await serveHttp(starting, { port: Number(process.env.PORT ?? 8080) });
    printLine(`Serving ${url} until Ctrl-C.`);
  },
});
stopOnExit(runtime);

setInterval(() => {
  const celsius = runtime.state.signal("sim0/tempctl0", "tc1_temp");
  const relay = runtime.state.signal("sim0/tempctl0", "relay1_state");
  if (celsius?.quality !== "OK" || relay?.quality !== "OK") printLine("There is no good reading.");
  else printLine(`${Number(celsius.value).toFixed(1)} °C   heater ${relay.value ? "on" : "off"}`);
}, 500);

try {
  // A machine with a behaviour tree starts in IDLE, and the tree runs only in AUTO.
  await runtime.setMode("MANUAL");
  await runtime.setMode("AUTO");
} catch (error) {
  // Such as an emergency stop, which stays engaged across restarts until it is cleared.
  if (!isBowlerError(error)) throw error;
  printLine(`The thermostat was not started: ${error.message}`);
}
