import { BowlerError } from "@bowler-sdk/core";
import { sampleToWire } from "../data/samples.js";
import type { Kernel } from "../kernel.js";
import type { Methods } from "../method.js";

export function dataLogging({ runtime }: Kernel): Methods {
  return {
    "DataLogging.ListSources"() {
      const details = runtime.data.sources();
      return { sources: details.map(({ name }) => name), details };
    },
    async "DataLogging.Watch"({ sourceName }, { signal }, outbox) {
      const mayComeLater = sourceName.includes("*") || sourceName.startsWith("variables/");
      if (!mayComeLater && !runtime.data.sources().some(({ name }) => name === sourceName)) {
        throw new BowlerError(
          "SOURCE_NOT_FOUND",
          `there is no source ${JSON.stringify(sourceName)}`,
        );
      }
      const takesGaps = sourceName.includes("*");
      for await (const sample of runtime.data.watch({ sources: [sourceName], signal })) {
        // A client that asked for one source would take a gap's count for a value of that source.
        if (takesGaps || sample.source === sourceName) await outbox.sendPaced(sampleToWire(sample));
      }
    },
  };
}
