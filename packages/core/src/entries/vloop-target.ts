// The simulated target of a vloop provider.
import { parseMap, ReferenceTarget } from "@bowler-sdk/vloop";
import { messageOf } from "../base/errors.js";
import type { SimulationRequest, SimulationReport } from "../providers/vloop/simulation.js";

function report(message: SimulationReport, then = (): void => undefined): void {
  process.send?.(message, then);
}

async function run({ mapText, memory }: SimulationRequest): Promise<void> {
  const target = await ReferenceTarget.start({
    map: parseMap(mapText),
    memory,
    onEvent(event) {
      if (event.type === "check_failed") report(event);
    },
  });
  report({ type: "started" });
  const death = await target.ended;
  if (death) throw death;
}

// The channel closes however the provider ends. A signal to their whole group must wait for that,
// as the provider has yet to send the safe preset.
process.on("disconnect", () => process.exit());
if (!process.connected) process.exit();
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"])
  process.on(signal, () => undefined);

process.once("message", (brief: SimulationRequest) => {
  run(brief).catch((error: unknown) => {
    report({ type: "failed", reason: messageOf(error) }, () => process.exit(1));
  });
});
