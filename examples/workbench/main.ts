// Runs the machine in bowler.yaml: lists its devices, drives them, and serves HTTP until Ctrl-C.
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { isBowlerError, logToStderr, printLine, startRuntime, stopOnExit } from "bowler-sdk";
import type { Runtime } from "bowler-sdk";
import { serveHttp } from "bowler-sdk/server";

let url = "";
const runtime = await startRuntime({
  config: fileURLToPath(new URL("bowler.yaml", import.meta.url)),
  // Unlike `console`, these cannot hold up a stop while the terminal is paused.
  log: logToStderr,
  prepare: async (starting) => (url = await serve(starting)),
}).catch(explain);
stopOnExit(runtime);

printLine("Devices:");
for (const { handle, signals, functions } of runtime.devices()) {
  const names = functions.map(({ name }) => name).join(", ");
  printLine(`  ${handle.padEnd(40)} ${String(signals.length).padStart(2)} signals  ${names}`);
}

printLine(`\nServing ${url} until Ctrl-C. Open it in a browser to see the arm move.\n`);

setInterval(printValues, 1000);
await demonstrate().catch((error: unknown) => {
  // Such as an emergency stop, which stays engaged across restarts until it is cleared.
  if (!isBowlerError(error)) throw error;
  if (error.code !== "RUNTIME_STOPPED") printLine(`The demonstration has ended: ${error.message}`);
});

async function serve(starting: Runtime): Promise<string> {
  try {
    return (await serveHttp(starting, { port: Number(process.env.PORT ?? 8080) })).url;
  } catch (error) {
    if (!isBowlerError(error) || error.code !== "PORT_IN_USE") throw error;
    printLine(`${error.message}. Taking a free port.`);
    return (await serveHttp(starting, { port: 0 })).url;
  }
}

async function demonstrate(): Promise<void> {
  // As a script, so that it is refused rather than resumed after a device was lost.
  const asScript = { source: "script", caller: "workbench" } as const;
  await runtime.call("arm/arm", "set_joints", { base: 30, shoulder: 45, elbow: -20 }, asScript);
  printLine(`Moved the arm: its tip is at ${tip()}`);
  await runtime.call("converter/root.current_loop", "set_kp", { value: 0.8 }, asScript);
  printLine(`Tuned the converter: kp is ${show("converter/root.current_loop", "kp")}`);
  await runtime.call("sim0/tempctl0", "set_relay", { relay_index: 1, state: true }, asScript);
  printLine("Switched the heater on\n");

  // The arm sways until somebody else takes it, or stops the machine.
  const takenOver = new AbortController();
  runtime.onEvent((event) => {
    if (
      event.type === "call" &&
      event.providerId === "arm" &&
      event.source !== "script" &&
      event.function !== "describe"
    )
      takenOver.abort();
  });
  for (let turn = 0; !takenOver.signal.aborted; turn += 0.03) {
    const joints = {
      base: 30 + 45 * Math.sin(turn),
      shoulder: 45 + 20 * Math.sin(2 * turn),
      elbow: -50 + 30 * Math.cos(turn),
    };
    await runtime.call("arm/arm", "set_joints", joints, { ...asScript, signal: takenOver.signal });
    await sleep(40);
  }
}

function printValues(): void {
  const heater = show("sim0/tempctl0", "tc1_temp");
  printLine(`tip ${tip()}   heater ${heater} °C   kp ${show("converter/root.current_loop", "kp")}`);
}

function tip(): string {
  return `(${["x", "y", "z"].map((axis) => show("arm/arm", `tip_${axis}`)).join(", ")}) mm`;
}

function show(handle: string, signalId: string): string {
  const reading = runtime.state.signal(handle, signalId);
  return reading?.quality === "OK" && reading.type === "double"
    ? reading.value.toFixed(1)
    : (reading?.quality ?? "?");
}

function explain(error: unknown): never {
  if (!isBowlerError(error)) throw error;
  console.error(`ERROR: [${error.code}] ${error.message}`);
  process.exit(1);
}
