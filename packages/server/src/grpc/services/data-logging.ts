import { BowlerError, forEachInTurns, isSliceSpent, nextTurn, slicesOf } from "@bowler-sdk/core";
import { sampleToWire } from "../data/samples.js";
import type { Kernel } from "../kernel.js";
import type { Methods } from "../method.js";
import { definitionOf } from "../protos.js";

const SOURCES_PER_PART = 256;

export function dataLogging({ runtime }: Kernel): Methods {
  return {
    async "DataLogging.ListSources"() {
      const { responseSerialize } = definitionOf("DataLogging.ListSources");
      const parts: Buffer[] = [];
      await nextTurn();
      // Protobuf reads messages that follow each other as one, with their lists joined.
      await forEachInTurns(slicesOf(runtime.data.sources(), SOURCES_PER_PART), (details) => {
        parts.push(responseSerialize({ sources: details.map(({ name }) => name), details }));
      });
      return Buffer.concat(parts);
    },
    async "DataLogging.Watch"({ sourceName }, { signal }, outbox) {
      if (isSliceSpent()) await nextTurn();
      const mayComeLater = sourceName.includes("*") || sourceName.startsWith("variables/");
      if (!mayComeLater && !runtime.data.sources().some(({ name }) => name === sourceName)) {
        throw new BowlerError(
          "SOURCE_NOT_FOUND",
          `there is no source ${JSON.stringify(sourceName)}`,
        );
      }
      const takesGaps = sourceName.includes("*");
      for await (const sample of runtime.data.watch({ sources: [sourceName], signal })) {
        if (isSliceSpent()) await nextTurn();
        // A client that asked for one source would take a gap's count for a value of that source.
        if (takesGaps || sample.source === sourceName) await outbox.sendPaced(sampleToWire(sample));
      }
    },
  };
}
