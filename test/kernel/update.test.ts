import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { KernelStore, packKernel, version } from "bowler-sdk";
import { parse } from "semver";
import { create, list } from "tar";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { DRIVE, FOREVER, PATIENT, script } from "../scripts/support.js";
import { childrenOf, fakeProvider, isAlive } from "../support/fake.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { outcome } from "../support/machine.js";
import { startRegistry, type Registry } from "../support/registry.js";
import { bowler, bowlerServe, connect, machineFile, startKernel } from "./support.js";

const { major, minor, patch } = parse(version)!;
const [NEXT, LATER] = [1, 2].map((step) => `${major}.${minor}.${patch + step}`);
const BREAKING = `${major + 1}.0.0`;

/** This SDK under another version or, with `program`, a package that only looks like it. */
function sdk(changes: object, program?: string) {
  const { name, type, imports } = JSON.parse(readFileSync(join(repoRoot, "package.json"), "utf8"));
  const manifest = JSON.stringify({ name, type, imports, version: NEXT, ...changes });
  const folder = tempFolder({ "package.json": manifest, "dist/entries/bowler.js": program ?? "" });
  const filter = (path: string) => !/\.(d\.ts|map|declarations)$/.test(path);
  if (program === undefined)
    cpSync(join(repoRoot, "dist"), join(folder, "dist"), { recursive: true, filter });
  return folder;
}

function tarballOf(cwd: string) {
  const file = join(tempFolder(), "kernel.tgz");
  create({ file, cwd, prefix: "package", gzip: { level: 1 }, sync: true }, readdirSync(cwd));
  return file;
}

/** Kernels under this home find the third-party packages above them, so that tarballs stay small. */
function host() {
  const folder = tempFolder();
  symlinkSync(join(repoRoot, "node_modules"), join(folder, "node_modules"), "junction");
  const env = { BOWLER_HOME: join(folder, "home") };
  const store = new KernelStore({ folder: join(env.BOWLER_HOME, "kernel") });
  return { env, store, stored: () => readdirSync(join(store.inbox, "../versions")) };
}

it("updates a running kernel, rolls a bad one back, and keeps the update over a restart", async () => {
  const { env, store, stored } = host();
  const fake = fakeProvider("p", { devices: [{ id: "motor" }] });
  const config = machineFile(fake);
  const serving = await bowlerServe([config], env);
  const running = outcome(
    (await connect(serving.address)).runScript(script(DRIVE + FOREVER), PATIENT),
  );
  await expect.poll(() => fake.ran()).toContain("motor.set_speed(5)");
  const update = (folder: string) =>
    bowler(["update", tarballOf(folder), "--kernel", serving.address]).ended;

  expect(await update(sdk({}, "throw 'broken';"))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(
      `[UPDATE_ROLLED_BACK] ${NEXT} ended with exit code 1 as it started, so ${version} runs again`,
    ),
  });
  expect(await running).toBe("RUNTIME_STOPPED");
  const calls = fake.journal().filter(({ pid, ran }) => pid === fake.pids()[0] && ran);
  expect([calls.at(-1)!.ran, stored()]).toEqual(["motor.safe_state()", []]);

  expect(await update(sdk({}))).toMatchObject({
    code: 0,
    stdout: `The kernel runs ${NEXT}, in place of ${version}\n`,
  });
  expect((await update(sdk({ version: LATER }, "process.exit(0);"))).stderr).toContain(
    `so ${NEXT} runs again`,
  );
  expect([stored().length, readdirSync(store.inbox)]).toEqual([1, []]);
  expect((await serving.stop()).code).toBe(0);

  const again = await bowlerServe([config], env);
  expect(again.output.stderr).toContain(`Kernel Ready: ${NEXT}`);
  const [kernel] = childrenOf(again.child.pid!);
  await again.stop("SIGKILL");
  await expect.poll(() => isAlive(kernel)).toBe(false);
  expect(again.output.stderr).toContain("Shutdown complete");
}, 180_000);

it.each(["hangs", "lost its power"])(
  "goes back from an update that %s as it started",
  async (what) => {
    const { env, store, stored } = host();
    await store.stage(tarballOf(sdk({}, 'process.on("disconnect", () => process.exit());')), "*");
    if (what === "lost its power") await store.takeStaged();
    const { address } = await bowlerServe(["--start-timeout", "300"], env);
    const rolledBack = `${NEXT} did not ${what === "hangs" ? "start within 300 ms" : "finish starting"}`;
    expect(await (await connect(address)).call("Launcher.GetStatus")).toMatchObject({
      version,
      rolledBack,
    });
    expect(stored()).toEqual([]);
  },
);

it("refuses what it cannot run, and runs on", async () => {
  const client = await (await startKernel({ updatable: true })).connect();
  const refusal = (path: string, more = {}) =>
    client
      .call("Launcher.UpdateKernel", { path, ...more })
      .catch(({ code, message }) => `${code} ${message}`);
  const stub = (changes: object) => tarballOf(sdk(changes, ""));
  const linked = sdk({}, "");
  symlinkSync("/etc", join(linked, "link"));
  const cut = stub({});
  writeFileSync(cut, readFileSync(cut).subarray(0, -40));

  expect(await refusal(stub({ version: BREAKING }))).toMatch(
    /^KERNEL_INCOMPATIBLE .* outside the range/,
  );
  expect(await refusal(stub({}), { range: LATER })).toMatch(
    /^KERNEL_INCOMPATIBLE .* outside the range/,
  );
  expect(await refusal(stub({ engines: { node: ">=999" } }))).toMatch(
    /^KERNEL_INCOMPATIBLE .* needs Node/,
  );
  expect(await refusal(stub({ packedFor: { os: "aix", cpu: "ppc" } }))).toMatch(
    /packed for aix ppc/,
  );
  expect(await refusal(stub({ dependencies: { zod: "*" } }))).toMatch(
    /without its dependency zod; use bowler pack/,
  );
  expect(await refusal(stub({ name: "other" }))).toMatch(/^KERNEL_INVALID .* holds other/);
  expect(await refusal(tarballOf(linked))).toMatch(/^KERNEL_INVALID .*link is neither/);
  expect(await refusal(cut)).toMatch(/^KERNEL_INVALID .* cannot be unpacked/);
  expect(await refusal(join(linked, "package.json"))).toMatch(/^KERNEL_INVALID/);
  expect(await refusal(stub({}), { sha3_224: Buffer.alloc(28) })).toMatch(/^INTEGRITY_MISMATCH/);
  expect(await refusal("")).toMatch(/^FILE_NOT_FOUND/);
  expect(readdirSync(join(new KernelStore().inbox, "../versions"))).toEqual([]);

  const embedded = await (await startKernel()).connect();
  expect(await outcome(embedded.call("Launcher.UpdateKernel", { path: cut }))).toBe(
    "NOT_SUPPORTED",
  );
});

describe("with a registry", () => {
  let registry: Registry;
  beforeAll(async () => void (registry = await startRegistry()));
  afterAll(() => registry.remove());
  const publish = (manifest: object) =>
    registry.publish(
      tempFolder({ "package.json": JSON.stringify({ version: "1.0.0", ...manifest }) }),
    );

  it("packs the dependencies of another computer", async () => {
    for (const cpu of ["x64", "arm64"]) await publish({ name: `native-${cpu}`, cpu: [cpu] });
    const optionalDependencies = { "native-x64": "*", "native-arm64": "*" };
    const source = tarballOf(
      sdk({ optionalDependencies, devDependencies: { unpublished: "*" } }, ""),
    );
    const file = join(tempFolder(), "pi.tgz");
    const packed = await bowler(
      ["pack", source, "-o", file, "--os", "linux", "--cpu", "arm64"],
      registry.env,
    ).ended;
    expect(packed.stdout).toBe(`Packed ${NEXT} into ${file}\n`);
    const paths: string[] = [];
    list({ file, sync: true, onReadEntry: ({ path }) => paths.push(path) });
    expect(paths.filter((path) => path.endsWith("/package.json")).sort()).toEqual([
      "package/node_modules/native-arm64/package.json",
      "package/package.json",
    ]);
    expect(await outcome(packKernel({ output: file, cpu: "aarch64" }))).toBe("INVALID_ARGUMENT");
  });

  it("updates this host to the newest compatible version", async () => {
    const { env, store } = host();
    await publish({ name: "helper" });
    await registry.publish(sdk({ dependencies: { helper: "^1.0.0" } }));
    await registry.publish(sdk({ version: BREAKING }, "process.exit(3);"));
    const update = (...args: string[]) =>
      bowler(["update", ...args], { ...env, ...registry.env }).ended;

    expect((await update()).stdout).toBe(`${NEXT} runs from the next start of bowler serve\n`);
    // A kernel that is slow to tell its launcher must still be kept, if it has said that it is ready.
    const slowSend = `const send = process.send?.bind(process);
      if (send) process.send = (...args) => {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
        return send(...args);
      };`;
    const NODE_OPTIONS = `--import=data:text/javascript,${encodeURIComponent(slowSend)}`;
    const { stderr } = await (await bowlerServe([], { ...env, NODE_OPTIONS })).stop();
    expect(stderr).toContain(`Kernel Ready: ${NEXT}`);
    expect(existsSync(join((await store.current())!.program, "../../../node_modules/helper"))).toBe(
      true,
    );
    expect((await update()).stdout).toContain(`${NEXT} is up to date`);
    expect((await update("--range", "*")).stderr).toContain(
      `[UPDATE_ROLLED_BACK] ${BREAKING} ended with exit code 3`,
    );
    expect([(await store.current())!.version, await store.takeStaged()]).toEqual([NEXT, undefined]);
  }, 180_000);
});
