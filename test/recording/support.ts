import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { inspect } from "node:util";
import { readRecording, type ReadOptions, type RuntimeConfigInput, type Sample } from "bowler-sdk";
import { repoRoot, tempFolder } from "../support/files.js";
import { runMachine } from "../support/machine.js";

export const SOURCES = {
  id: "p",
  command: process.execPath,
  args: [join(import.meta.dirname, "source-provider.mjs"), "--password=hunter2"],
};

export async function recorded(
  config: RuntimeConfigInput = {},
  file = join(tempFolder(), "run.mcap"),
) {
  return { file, ...(await runMachine([], { providers: [SOURCES], ...config }, { record: file })) };
}

export async function samplesIn(file: string, options?: ReadOptions) {
  const samples: Sample[] = [];
  for await (const sample of readRecording(file, options)) samples.push(sample);
  return samples;
}

export async function valuesIn(file: string, source: string) {
  return (await samplesIn(file, { sources: [source] })).map(({ value }) => value);
}

export function bowler(...args: string[]) {
  return spawnSync(process.execPath, [join(repoRoot, "dist/entries/bowler.js"), ...args], {
    encoding: "utf8",
  });
}

const pose = { $type: "transform", x: 100, y: -250, z: 0.07, qw: 0.6, qx: 0, qy: 0, qz: 0.8 };
const data = Uint8Array.of(1, 2, 3, 4, 5, 6);

/** One variable of each type. */
export const VARIABLES = {
  ratio: { type: "double", value: 0.1 },
  low: { type: "int64", value: -(2n ** 63n) },
  high: { type: "uint64", value: 2n ** 64n - 1n },
  on: { type: "bool", value: false },
  "a/note": { type: "string", value: "é\n" },
  raw: { type: "bytes", value: data },
  pose: { type: "transform", value: { ...pose, parent: "base" } },
  frame: { type: "image", value: { $type: "image", format: "rgb8", width: 2, height: 1, data } },
  photo: { type: "image", value: { $type: "image", format: "png", data } },
  list: { type: "list", value: [1, 2n, "three", [pose]] },
  map: { type: "map", value: { gain: 2, $bytes: "no", inner: { data } } },
};

/** A script that sets them, and then waits. */
export function variablesScript() {
  const values = inspect(VARIABLES, { depth: null }).replace(
    /Uint8Array\(\d+\) \[([^\]]*)\]/g,
    "Uint8Array.of($1)",
  );
  const script = `export default async ({ variable, signal }) => {
    for (const [name, { value }] of Object.entries(${values})) variable(name, value);
    await new Promise((resolve) => signal.addEventListener("abort", resolve));
  };`;
  return join(tempFolder({ "show.ts": script }), "show.ts");
}
