import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeRobot, openPluginManager, type RuntimeOptions } from "bowler-sdk";
import { parseTriple } from "bowler-sdk/plugins";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { repoRoot, tempFolder } from "../support/files.js";
import { outcome, runMachine } from "../support/machine.js";
import { GAUGE, gaugeFiles, robotWith, useRegistry } from "./support.js";

const KINEMATIC = "@bowler-sdk/bowler-plugin-simulator-kinematic";
const STANDARD = "@bowler-sdk/bowler-plugin-resource-standard";

const shared = useRegistry([
  gaugeFiles("1.0.0"),
  gaugeFiles("1.1.0"),
  gaugeFiles("2.0.0"),
  gaugeFiles("9.0.0", { name: STANDARD }),
]);
const newHost = () => void vi.stubEnv("BOWLER_HOME", tempFolder());
beforeEach(newHost);

/** A machine of robots `r0`, `r1`…, each with a gauge from one of `plugins`. */
function machine(...plugins: string[]) {
  const robots = plugins.map((plugin, index) => [`r${index}.yaml`, robotWith(plugin)]);
  const providers = plugins.map((_, index) => ({ id: `r${index}`, robot: `./r${index}.yaml` }));
  const folder = tempFolder({
    ...Object.fromEntries(robots),
    "bowler.yaml": JSON.stringify({ providers }),
  });
  const lockFile = join(folder, "bowler.lock.json");
  const start = (options: RuntimeOptions = {}) =>
    runMachine([], {}, { config: join(folder, "bowler.yaml"), ...options });
  return {
    folder,
    lockFile,
    start,
    lock: () => JSON.parse(readFileSync(lockFile, "utf8")),
    /** Which code each robot ran. */
    async run(options?: RuntimeOptions) {
      const { runtime } = await start(options);
      const gauges = runtime.devices().filter(({ handle }) => handle.endsWith("/gauge"));
      await runtime.stop();
      return gauges.map(({ signals }) => signals[0].unit).join();
    },
  };
}

describe("loading a robot", () => {
  it("fetches a missing plugin, says so, locks it, and keeps it while it runs", async () => {
    const { start, lock, folder } = machine(`${GAUGE}@^1.0.0`);
    expect(await outcome(describeRobot(join(folder, "r0.yaml")))).toBe("PLUGIN_NOT_FOUND");
    const { runtime, logText, eventsOf, status } = await start();
    expect(logText()).toContain(`Fetching the plugin ${GAUGE}@^1.0.0`);
    expect(eventsOf("task").at(-1)).toMatchObject({ percent: 100, done: true });
    expect(status("r0").diagnostics).toMatchObject({
      [`plugin:${GAUGE}`]: "1.1.0",
      [`plugin:${KINEMATIC}`]: expect.any(String),
    });
    expect(lock()).toEqual({
      format: 1,
      plugins: { [GAUGE]: { version: "1.1.0", integrity: expect.stringMatching(/^sha512-/) } },
    });
    expect(await outcome(describeRobot(join(folder, "r0.yaml")))).toBe("ok");

    await expect(openPluginManager().install(GAUGE)).rejects.toThrow(
      /in use by process \d+ \(.*r0.yaml:3 asks for \^1.0.0/,
    );
    await runtime.stop();
    expect(await openPluginManager().install(GAUGE)).toMatchObject({ replaced: "1.1.0" });
  });

  it("finds one version for all robots, or names the two that cannot agree", async () => {
    expect(await machine(GAUGE, `${GAUGE}@<1.1`).run()).toBe("1.0.0,1.0.0");
    await expect(machine(`${GAUGE}@^1`, `${GAUGE}@^2`).run()).rejects.toMatchObject({
      code: "PLUGIN_RANGE_CONFLICT",
      message: expect.stringMatching(/r\d.yaml:3 asks for \^\d and .*r\d.yaml:3 asks for \^\d/),
    });
  });

  it("obeys the lock file when frozen or offline, and follows an install otherwise", async () => {
    const { run, lock, lockFile } = machine(`${GAUGE}@^1`);
    expect(await outcome(run({ frozen: true }))).toBe("LOCK_OUTDATED");
    expect(await outcome(run({ offline: true }))).toBe("PLUGIN_NOT_FOUND");
    expect(existsSync(lockFile)).toBe(false);
    await openPluginManager().install(`${GAUGE}@1.0.0`);
    expect(await run()).toBe("1.0.0");

    newHost();
    expect(await run()).toBe("1.0.0");
    await openPluginManager().install(`${GAUGE}@1.1.0`);
    expect(await outcome(run({ offline: true }))).toBe("PLUGIN_VERSION_MISMATCH");
    expect(await run({ frozen: true })).toBe("1.0.0");
    await openPluginManager().install(`${GAUGE}@1.1.0`);
    expect([await run(), lock().plugins[GAUGE].version]).toEqual(["1.1.0", "1.1.0"]);
  }, 180_000);

  it("refuses a package that is not the locked one, and a lock file that it cannot read", async () => {
    const lockFile = join(tempFolder(), "bowler.lock.json");
    const acquire = (text: string) => {
      writeFileSync(lockFile, text);
      return outcome(openPluginManager().acquire(GAUGE, { lockFile }));
    };
    const entry = { version: "1.0.0", integrity: `sha512-${"A".repeat(86)}==` };
    expect(await acquire(JSON.stringify({ format: 1, plugins: { [GAUGE]: entry } }))).toBe(
      "INTEGRITY_MISMATCH",
    );
    expect(await acquire("<<<<<<< HEAD")).toBe("INVALID_LOCK_FILE");
    expect(await acquire('{"format":2}')).toBe("UNSUPPORTED_FORMAT");
    expect(await openPluginManager().list({ group: "acme" })).toEqual([]);
  });

  it("fetches a locked tarball again from beside the lock file, wherever that has moved", async () => {
    const [first, second] = [tempFolder({ "vendor/gauge.tgz": shared.tarballs[0] }), tempFolder()];
    await openPluginManager({ cwd: first }).install("vendor/gauge.tgz");
    await openPluginManager().acquire(GAUGE, { lockFile: join(first, "lock.json") });
    expect(readFileSync(join(first, "lock.json"), "utf8")).toContain(
      '"source": "./vendor/gauge.tgz"',
    );
    cpSync(first, second, { recursive: true });
    newHost();
    const options = { lockFile: join(second, "lock.json"), frozen: true };
    expect(await openPluginManager().acquire(GAUGE, options)).toMatchObject({ version: "1.0.0" });
  });

  it("agrees on a prerelease, and starts although the lock file cannot be written", async () => {
    await openPluginManager().install(tempFolder(gaugeFiles("3.0.0-beta.2")));
    const demands = ["3.0.0-beta.2", "^3.0.0-beta.1"].map((range) => ({
      triple: parseTriple(`${GAUGE}@${range}`),
      by: "a robot",
    }));
    const onNotice = vi.fn();
    const lockFile = join(tempFolder(), "no-such-folder", "lock.json");
    const found = await openPluginManager().acquire(GAUGE, { demands, lockFile, onNotice });
    expect(found.version).toBe("3.0.0-beta.2");
    expect(onNotice).toHaveBeenCalledWith(expect.stringContaining("lock.json cannot be written"));
  });

  it("never looks a bundled name up unasked, but prefers one that was installed", async () => {
    const manager = openPluginManager();
    await expect(manager.acquire(`${STANDARD}@^9`)).rejects.toThrow(
      /outside the range \^9; .*bowler plugin install/,
    );
    await manager.install(`${STANDARD}@^9`);
    expect(await manager.acquire(STANDARD)).toMatchObject({ version: "9.0.0", bundled: false });
    expect(await manager.acquire(`${STANDARD}@<9`)).toMatchObject({ bundled: true });
  });
});

describe("a local plugin", () => {
  it("runs its new code at the next load, and needs no lock file", async () => {
    const plugin = tempFolder(gaugeFiles("1.0.0", {}, '"old"'));
    const { run, lockFile } = machine(plugin);
    expect(await run()).toBe("old");
    writeFileSync(join(plugin, "index.js"), gaugeFiles("1.0.0", {}, '"new"')["index.js"]);
    expect([await run(), existsSync(lockFile)]).toEqual(["new", false]);
  });

  it("keeps the codes of errors from its own copy of the SDK", async () => {
    const simulator = tempFolder({
      "package.json": JSON.stringify({
        name: "bowler-plugin-simulator-x",
        version: "1.0.0",
        type: "module",
        bowler: { kind: "simulator", api: 1 },
      }),
      "index.js": `import { PluginError } from "./sdk/index.js";
        export default { level: "resource", initialise() { throw new PluginError("NO_LICENCE", "pay up"); } };`,
    });
    cpSync(join(repoRoot, "packages/plugins/dist"), join(simulator, "sdk"), { recursive: true });
    symlinkSync(join(repoRoot, "node_modules"), join(simulator, "node_modules"), "junction");
    const robot = join(machine(tempFolder(gaugeFiles("1.0.0"))).folder, "r0.yaml");
    const starting = runMachine([], { providers: [{ id: "r", robot, connection: { simulator } }] });
    await expect(starting).rejects.toMatchObject({
      code: "NO_LICENCE",
      message: expect.stringContaining("pay up"),
    });
  });

  it("that throws, exits or hangs takes down only its own robot", async () => {
    const { runtime } = await machine(tempFolder(gaugeFiles("1.0.0"))).start();
    const mishaps = ['throw new Error("broken")', "process.exit(7)", "for (;;);"];
    for (const [index, code] of mishaps.entries()) {
      const { folder } = machine(tempFolder({ ...gaugeFiles("1.0.0"), "index.js": code }));
      const adding = runtime.addProvider({
        id: `bad${index}`,
        robot: join(folder, "r0.yaml"),
        ready_timeout_ms: 2000,
      });
      await expect(adding).rejects.toMatchObject({ code: expect.any(String) });
    }
    expect(runtime.providers().map(({ id }) => id)).toEqual(["r0"]);
    await expect.poll(() => runtime.state.signal("r0/gauge", "value")?.quality).toBe("OK");
  });
});
