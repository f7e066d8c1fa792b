import { readFileSync } from "node:fs";
import * as foxglove from "@foxglove/schemas/jsonschema.js";
import zstd from "@foxglove/wasm-zstd";
import { McapIndexedReader, TempBuffer } from "@mcap/core";
import { Ajv } from "ajv";
import { replayRecording } from "bowler-sdk";
import { expect, it, onTestFinished } from "vitest";
import { recorded, samplesIn, VARIABLES, variablesScript } from "./support.js";

async function runAndRecord() {
  const { runtime, file } = await recorded();
  const ending = new AbortController();
  const running = runtime.runScript(variablesScript(), { signal: ending.signal });
  const listed = () => runtime.data.sources().filter(({ name }) => name.startsWith("variables/"));
  await expect.poll(() => listed().length).toBe(Object.keys(VARIABLES).length);
  const end = async () => {
    ending.abort();
    await expect(running).rejects.toMatchObject({ code: "CANCELLED" });
  };
  return { runtime, file, listed, end };
}

const named = ([name, { type, value }]: [string, { type: string; value: unknown }]) => ({
  source: `variables/show.ts/${name}`,
  type,
  value,
});

it("a script's variables are sources while it runs, and a late watcher gets their values", async () => {
  const { runtime, listed, end } = await runAndRecord();
  const expected = Object.entries(VARIABLES).map(named);
  expect(listed()).toEqual(expected.map(({ source, type }) => ({ name: source, type, unit: "" })));
  const watched = runtime.data.watch({ sources: ["variables/*"] })[Symbol.asyncIterator]();
  for (const sample of expected) expect((await watched.next()).value).toMatchObject(sample);
  await end();
  expect((await watched.next()).value).toMatchObject({ type: "unknown", value: undefined });
  expect(listed()).toEqual([]);
});

it("each type is recorded exactly, under Foxglove's schemas where it has one, and is replayed", async () => {
  const { runtime, file, end } = await runAndRecord();
  const ticks = runtime.data.watch({ sources: ["p/busy/count"] })[Symbol.asyncIterator]();
  for (let tick = 0; tick < 2; tick++) await ticks.next();
  await end();
  await runtime.stop();
  const samples = await samplesIn(file, { sources: ["variables/*"] });
  const set = samples.filter(({ value }) => value !== undefined);
  expect(set.map(({ source, type, value }) => ({ source, type, value }))).toEqual(
    Object.entries(VARIABLES).map(named),
  );

  await zstd.isLoaded;
  const reader = await McapIndexedReader.Initialize({
    readable: new TempBuffer(readFileSync(file)),
    decompressHandlers: { zstd: (bytes, size) => zstd.decompress(bytes, Number(size)) },
  });
  const theirs: Record<string, object> = {};
  for await (const { channelId, data } of reader.readMessages()) {
    const { name } = reader.schemasById.get(reader.channelsById.get(channelId)!.schemaId)!;
    if (!name.startsWith("foxglove.")) continue;
    const schema = (foxglove as Record<string, object>)[name.slice("foxglove.".length)]!;
    theirs[name] = JSON.parse(Buffer.from(data).toString());
    expect(new Ajv({ strict: false }).validate(schema, theirs[name])).toBe(true);
  }
  expect(theirs).toMatchObject({
    "foxglove.FrameTransform": {
      parent_frame_id: "base",
      translation: { x: 0.1, y: -0.25 },
      rotation: { w: 0.6, z: 0.8 },
    },
    "foxglove.RawImage": { encoding: "rgb8", width: 2, height: 1, step: 6 },
    "foxglove.CompressedImage": { format: "png" },
  });

  const replay = await replayRecording(file, { time: "virtual" });
  onTestFinished(() => replay.runtime.stop());
  const start = (await samplesIn(file))[0]!.time;
  await replay.advance(set.at(-1)!.time - start + 0.01);
  const [script] = replay.runtime.scripts();
  expect([script?.name, script?.variables.get("pose")]).toEqual(["show.ts", VARIABLES.pose.value]);
  await replay.advance();
  expect(replay.runtime.scripts()).toEqual([]);
});
