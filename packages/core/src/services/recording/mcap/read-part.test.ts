import { statSync } from "node:fs";
import { join } from "node:path";
import zstd from "@foxglove/wasm-zstd";
import { expect, it } from "vitest";
import { tempFolder } from "../../../../../../test/support/files.js";
import { lastTimeIn } from "./last-time.js";
import { PartWriter } from "./part-writer.js";
import { readPart } from "./read-part.js";

it("gives frames that compress well one at a time, and not all that one read holds", async () => {
  await zstd.isLoaded;
  const file = join(tempFolder(), "run.mcap");
  const head = { recording: "r", part: 1, olderName: "", runtimeName: "", sdkVersion: "" };
  const part = new PartWriter(file, head);
  for (let time = 1; time <= 20; time++) {
    part.add({ source: "cam/c/mask", time, type: "bytes", value: new Uint8Array(1e6) });
    part.flush();
  }
  part.close();
  const sizes = [];
  for await (const { length } of readPart(file, { withRepeats: true, onBytes() {} }))
    if (length > 0) sizes.push(length);
  expect(statSync(file).size).toBeLessThan(65_536);
  expect([sizes, await lastTimeIn(file)]).toEqual([Array(20).fill(1), 20]);
});
