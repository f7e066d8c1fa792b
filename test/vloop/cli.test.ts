import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { repoRoot, tempFolder } from "../support/files.js";
import { bowler, exampleMap, OVEN_PRESET, ovenMap, spawnTarget, vloop } from "./support.js";

const MEMORY = ["--memory", "memory"];
const DRY = ["--map", "map.json", "--dry-run"];

describe("bowler vloop", () => {
  it("configures, tunes, shows and saves a target, one process at a time", async () => {
    const folder = tempFolder({
      "map.json": ovenMap(),
      "preset.yaml": OVEN_PRESET,
      "half-bad.yaml": "oven.probe.samples: 1\noven.heater.duty: 0.71\n",
    });
    const target = await spawnTarget(folder, "map.json");
    const run = (...args) => vloop(folder, ...args, ...MEMORY);

    const first = await run("set", "oven.heater.profile", "reflow");
    expect(first.stdout).toBe('oven.heater.profile = "reflow": accepted\n');
    expect(first.stderr).toContain("waits for:\n  oven.heater.on\n");

    const applied = await run("apply", "preset.yaml");
    expect(applied.stdout).toMatch(/oven.heater.profile +"reflow" +-> +"bake"/);
    expect(applied.stdout).toContain("6 accepted, 0 seen active. The target is configured.");
    await expect
      .poll(() => target.console)
      .toContain("oven.probe: active serial=18446744073709551615 trim=[-128,127]");

    expect((await run("apply", "half-bad.yaml")).code).toBe(1);
    expect((await run("set", "oven.probe.trim", "[-1,2]")).code).toBe(0);
    await expect.poll(() => target.console).toContain("trim=[-1,2] samples=8");

    expect((await run("map")).stdout).toMatch(/^ {4}duty +Float32 +0.1 to 0.7 +accepted +0.1$/m);
    expect((await run("map", "--json")).stdout).toContain(
      '"status":"accepted","value":18446744073709551615}',
    );
    await run("save", "saved.yaml");
    expect(readFileSync(join(folder, "saved.yaml"), "utf8")).toContain("oven.probe.trim: [-1,2]\n");
    expect((await run("apply", "saved.yaml", "--dry-run")).stdout).toContain(
      "0 to change, 6 the same",
    );

    target.child.kill("SIGTERM");
    expect(await once(target.child, "exit")).toEqual([0, null]);
    expect(await run("map", "--timeout", "50")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("[TARGET_UNRESPONSIVE]"),
    });
  });

  it("validates against a map alone", async () => {
    const args = [
      "set",
      "root.current_loop.setpoint_amps",
      "-2.5",
      "--map",
      exampleMap,
      "--dry-run",
    ];
    expect(await vloop(repoRoot, ...args)).toMatchObject({
      code: 0,
      stdout: "root.current_loop.setpoint_amps = -2.5: valid, not sent\n",
    });
  });

  it.each([
    [["set", "oven.probe.samples", "256", ...DRY], /\[OUT_OF_RANGE\] .* from 0 to 255, but is 256/],
    [["set", "oven.heater.on", "true", "--map", "map.json"], /add --dry-run/],
    [
      ["apply", "bad.yaml", ...DRY],
      /2 errors:\n {2}bad.yaml:2:3: .*did you mean oven.heater.duty\?\n {2}bad.yaml:3:3: .*true or false/,
    ],
    [
      ["map", "bad.json"],
      /\[INVALID_MAP\] bad.json:2:\d+: \[0\].parameters: expected a list, found 3/,
    ],
    [["map", "bad.yaml"], /\[INVALID_MAP\] bad.yaml:1:1: the map is not JSON/],
    [["map", "--memory", "map.json"], /\[MEMORY_UNAVAILABLE\] .* the queues need/],
  ])("refuses %j with the cause and the place", async (args, message) => {
    const folder = tempFolder({
      "map.json": ovenMap(),
      "bad.yaml": "oven.heater:\n  dutty: 0.5\n  on: 1\n",
      "bad.json": '[{"name": "a", "type": "A",\n "parameters": 3}]',
    });
    const { code, stdout, stderr } = await vloop(folder, ...args);
    expect([code, stdout]).toEqual([1, ""]);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it("has bowler check look into the files that an entry names", async () => {
    const folder = tempFolder({
      "bowler.yaml":
        "providers: [{ id: v, vloop: { simulate: map.json, safe_preset: safe.yaml } }]",
      "map.json": ovenMap(),
      "safe.yaml": "oven.heater.on: 0",
    });
    expect(await bowler(folder, "check", "bowler.yaml")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("safe.yaml:1:1: oven.heater.on"),
    });
  });

  it("generates types with which a wrong name or value does not compile", async () => {
    const lines = [
      'import { VloopClient } from "vloop";',
      'import type { VloopParameters } from "./parameters.js";',
      'const client = await VloopClient.connect<VloopParameters>({ memory: "memory" });',
      'await client.setMany({ "oven.probe.trim": [1, 2], "oven.heater.profile": "bake" });',
      'export const serial: bigint | undefined = client.state("oven.probe.serial").value;',
      'await client.set("oven.heater.dutty", 0.5);',
      'await client.set("oven.heater.profile", "grill");',
      'await client.set("oven.probe.trim", [1, 2, 3]);',
      'await client.setMany({ "oven.heater.of": true });',
    ];
    const folder = tempFolder({ "map.json": ovenMap(), "app.ts": lines.join("\n") });
    await vloop(folder, "types", "--map", "map.json", "-o", "parameters.ts");
    const program = ts.createProgram([join(folder, "app.ts")], {
      strict: true,
      target: ts.ScriptTarget.ES2023,
      module: ts.ModuleKind.Preserve,
      lib: ["lib.es2023.d.ts"],
      paths: { vloop: [join(repoRoot, "packages/vloop/src/index.ts")] },
    });
    const app = program.getSourceFile(join(folder, "app.ts"));
    const faulty = program
      .getSemanticDiagnostics(app)
      .map(({ start }) => app.getLineAndCharacterOfPosition(start).line);
    expect(faulty).toEqual([5, 6, 7, 8]);
  });
});
