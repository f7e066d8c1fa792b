// The app of the whole-machine chaos test. It logs to stderr, and does as its parent asks.
import { logToStderr, startRuntime, stopOnExit } from "bowler-sdk";

const { config, script } = JSON.parse(process.argv[2]);
let runtime;

const ACTS = {
  started: () => runtime.started,
  stop: () => runtime.emergencyStop(),
  stall: (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms),
  chatter() {
    for (let n = 0; n < 300; n++) runtime.log.warn("x".repeat(1000));
  },
  /** What an operator does to get going again. */
  async drive() {
    await runtime.clearEmergencyStop();
    await runtime.setMode("MANUAL");
    await runtime.setMode("AUTO");
    if (runtime.scripts().length === 0)
      runtime.runScript(script, { stallMs: 60_000 }).catch(() => {});
  },
  signal(id, name) {
    const { pid } = runtime.providers().find((provider) => provider.id === id);
    if (pid !== undefined) process.kill(pid, name);
  },
  status: () => ({
    ...runtime.safety(),
    mode: runtime.mode,
    isWell:
      runtime.providers().every(({ responsive }) => responsive) &&
      runtime.state.devices().every(({ available }) => available),
    position: runtime.state.signal("robot/wheel", "value")?.quality,
  }),
};

await startRuntime({
  config,
  log: logToStderr,
  prepare(starting) {
    stopOnExit((runtime = starting));
    process.on("message", async ({ id, act, args }) => {
      try {
        process.send({ id, value: await ACTS[act](...args) });
      } catch (error) {
        process.send({ id, error: String(error) });
      }
    });
    process.send({ id: 0 });
  },
});
