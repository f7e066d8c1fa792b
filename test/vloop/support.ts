import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { repoRoot } from "../support/files.js";

const program = join(repoRoot, "dist/entries/bowler.js");

export const exampleMap = join(repoRoot, "examples/workbench/converter.map.json");

export function component(name, type, parameters, components = []) {
  return { name, type, parameters: parameters.map((own) => ({ length: 1, ...own })), components };
}

/** The map of a target as it starts: nothing is set. */
export function ovenMap(...more) {
  const heater = component("heater", "Heater", [
    { name: "on", type: "Bool" },
    { name: "duty", type: "Float32", limit_min: Math.fround(0.1), limit_max: Math.fround(0.7) },
    { name: "profile", type: "Enum", length: 2, fields: ["bake", "reflow"] },
  ]);
  const probe = component("probe", "Probe", [
    { name: "serial", type: "UInt64" },
    { name: "trim", type: "ArrayInt8", length: 2 },
    { name: "samples", type: "UInt8" },
  ]);
  return JSON.stringify([
    { version: [0, 1, 0] },
    component("oven", "Root", [], [heater, probe, ...more]),
  ]);
}

export const OVEN_PRESET = `oven:
  heater: { on: true, duty: 0.1, profile: bake }
  probe:
    serial: 18446744073709551615
    trim: [-128, 127]
    samples: 8
`;

export const vloop = (cwd, ...args) => bowler(cwd, "vloop", ...args);

export function bowler(cwd, ...args) {
  return new Promise<{ code; stdout; stderr }>((resolve) => {
    execFile(process.execPath, [program, ...args], { cwd }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** `bowler vloop target` in a process of its own, with the real one's faults. */
export async function spawnTarget(cwd, map) {
  const args = ["vloop", "target", "--quirks", "--verbose", "--map", map, "--memory", "memory"];
  const child = spawn(process.execPath, [program, ...args], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  const target = { child, console: "" };
  child.stderr.on("data", (text) => (target.console += text));
  await once(child.stderr, "data");
  return target;
}
