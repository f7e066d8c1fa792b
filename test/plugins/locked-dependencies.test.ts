import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { PluginManager } from "bowler-sdk/plugins";
import { beforeAll, expect, it, vi } from "vitest";
import { tempFolder } from "../support/files.js";
import { gitRepo, needsGit } from "../support/git.js";
import { outcome } from "../support/machine.js";
import { describeWith } from "../support/needs.js";
import { GAUGE, gaugeFiles, useRegistry } from "./support.js";

const library = (name: string, version: string, manifest = {}, code = `"${name} ${version}"`) => ({
  "package.json": JSON.stringify({ name, version, ...manifest }),
  "index.js": `module.exports = ${code};`,
});
const units = (version: string) =>
  library("units", version, { dependencies: { scale: "^2" } }, `"${version}/" + require("scale")`);
const needs = {
  dependencies: { units: "^1", scale: "^1", other: "npm:scale@^1" },
  optionalDependencies: { "for-aix": "1" },
};
const imported = ["units", "scale", "other"].map((name) => `(await import("${name}")).default`);

const shared = useRegistry([
  library("scale", "1.0.0"),
  library("scale", "2.0.0"),
  library("for-aix", "1.0.0", { os: ["aix"] }),
  units("1.0.0"),
  gaugeFiles("1.0.0", needs, `[${imported}].join()`),
]);
const LOCKED = "1.0.0/scale 2.0.0,scale 1.0.0,scale 1.0.0";
const NEWEST = "1.1.0/scale 2.1.0,scale 1.1.0,scale 1.1.0";

/** A host with an empty cache, and a copy of the lock file. */
function host(lock?: string) {
  const manager = new PluginManager({ cacheDir: tempFolder() });
  const lockFile = join(tempFolder(), "lock.json");
  if (lock) writeFileSync(lockFile, lock);
  return {
    manager,
    lock: () => readFileSync(lockFile, "utf8"),
    async run(options = {}) {
      const { folder } = await manager.acquire(GAUGE, { lockFile, ...options });
      const { types } = (await import(pathToFileURL(join(folder, "index.js")).href)).default;
      return types.gauge.configure().readings.value.unit;
    },
  };
}

beforeAll(() => void vi.stubEnv("npm_config_package_lock", "false"));

it("locks a plugin's dependencies, for every platform and no registry", async () => {
  const first = host();
  expect(await first.run()).toBe(LOCKED);
  const locked = first.lock();
  expect(JSON.parse(locked).plugins[GAUGE].dependencies).toMatchObject({
    "node_modules/units/node_modules/scale": { version: "2.0.0", integrity: expect.any(String) },
    "node_modules/for-aix": { os: ["aix"] },
  });
  expect(locked).not.toContain("127.0.0.1");

  for (const files of [library("scale", "1.1.0"), library("scale", "2.1.0"), units("1.1.0")]) {
    await shared.registry.publish(tempFolder(files));
  }
  const second = host(locked);
  expect([await second.run(), second.lock()]).toEqual([LOCKED, locked]);

  const [frozen, following] = [host(locked), host(locked)];
  await frozen.manager.install(GAUGE);
  expect(await outcome(frozen.run({ offline: true }))).toBe("PLUGIN_VERSION_MISMATCH");
  expect(await frozen.run({ frozen: true })).toBe(LOCKED);

  const onNotice = vi.fn();
  await following.manager.install(GAUGE);
  expect(await following.run({ onNotice })).toBe(NEWEST);
  expect(onNotice).toHaveBeenCalledWith(expect.stringContaining("the build that was locked"));
  expect(await host(following.lock()).run({ frozen: true })).toBe(NEWEST);
});

it.each([
  [
    "INTEGRITY_MISMATCH",
    (all) => (all["node_modules/scale"].integrity = `sha512-${"A".repeat(86)}==`),
  ],
  ["LOCK_OUTDATED", (all) => delete all["node_modules/units"]],
  ["INVALID_LOCK_FILE", (all) => (all["node_modules/../x"] = { version: "1.0.0" })],
])("gives %s for an edited entry, and installs nothing", async (code, edit) => {
  const first = host();
  await first.run();
  const lock = JSON.parse(first.lock());
  edit(lock.plugins[GAUGE].dependencies);
  const { run, manager } = host(JSON.stringify(lock));
  expect([await outcome(run({ frozen: true })), await manager.list()]).toEqual([code, []]);
});

describeWith([needsGit], "a plugin with a bundled package and one from Git", () => {
  it("keeps to the commit after its branch has moved", async () => {
    const repo = gitRepo(library("remote", "1.0.0", {}, '"first"'));
    const dependencies = { inner: "1", remote: `git+${pathToFileURL(repo.folder)}` };
    const unit = '(await import("remote")).default + " " + (await import("inner")).default';
    const inner = Object.entries(library("inner", "1.0.0"));
    const folder = tempFolder({
      ...gaugeFiles("2.0.0", { dependencies, bundleDependencies: ["inner"] }, unit),
      ...Object.fromEntries(inner.map(([name, text]) => [`node_modules/inner/${name}`, text])),
    });
    const first = host();
    await first.manager.install(folder);
    expect(await first.run()).toBe("first inner 1.0.0");
    repo.commit({ "index.js": 'module.exports = "second";' });
    expect(await host(first.lock()).run({ frozen: true })).toBe("first inner 1.0.0");
  });
});
