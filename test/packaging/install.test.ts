// One file, so that the SDK is packed once and its installed copy is shared.
import {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkPackage, createPackageFromTarballData } from "@arethetypeswrong/core";
import { publint } from "publint";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { repoRoot } from "../support/files.js";
import { startRegistry } from "../support/registry.js";
import { copyRepository, emptyApp, expectMainJob, npmInstall, runBowler, sh } from "./support.js";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 900_000 });

const root = realpathSync(mkdtempSync(join(tmpdir(), "bowler-packaging-")));
const source = join(root, "source");
const app = join(root, "app");
const bowler = join(app, "node_modules/.bin/bowler");
const WORKSPACES = readdirSync(join(repoRoot, "packages")).map((name) => `@bowler-sdk/${name}`);
const tarballs = new Map<string, string>();
let fromGit: Promise<unknown>;

beforeAll(async () => {
  await copyRepository(source);
  // The slowest step of all runs beside the others.
  fromGit = npmInstall(emptyApp(join(root, "from-git")), `git+${pathToFileURL(source).href}`);
  fromGit.catch(() => undefined);
  await sh(source, "npm", ["run", "build"]);
  const flags = ["--json", "--workspaces", "--include-workspace-root", "--pack-destination", root];
  for (const { name, filename } of JSON.parse(await sh(source, "npm", ["pack", ...flags]))) {
    tarballs.set(name, join(root, filename));
  }
  await npmInstall(emptyApp(app), tarballs.get("bowler-sdk")!);
});

afterAll(async () => {
  await Promise.allSettled([fromGit]);
  rmSync(root, { recursive: true, force: true });
});

it.each(["bowler-sdk", ...WORKSPACES])("%s passes publint and attw", async (name) => {
  const bytes = new Uint8Array(readFileSync(tarballs.get(name)!));
  expect((await publint({ pack: { tarball: bytes.buffer }, level: "warning" })).messages).toEqual(
    [],
  );
  const result = await checkPackage(createPackageFromTarballData(bytes));
  // The command's package exports nothing to give types to.
  if (name === "@bowler-sdk/cli" && !result.types) return;
  expect(result.types).toBeTruthy();
  // As attw's esm-only profile has it.
  const matters = ({ resolutionKind, resolutionOption }) =>
    !["node10", "node16-cjs"].includes(resolutionKind ?? resolutionOption);
  expect(result.problems.filter(matters)).toEqual([]);
});

it("from npm pack, the library and the command run the main job, with types", () =>
  expectMainJob(app));

describe("the workspaces' own tarballs", () => {
  it("install together under their own names, and run the main job", async () => {
    const folder = emptyApp(join(root, "workspaces"));
    await npmInstall(folder, ...WORKSPACES.map((name) => tarballs.get(name)!));
    cpSync(join(repoRoot, "examples/workbench"), folder, { recursive: true });
    const program = join(folder, "node_modules/.bin/bowler");
    await (await runBowler(program, folder, [])).stop();
    await sh(folder, program, ["plugin", "create", "device", "x", "--dir", "x"]);
    expect(readFileSync(join(folder, "x/src/index.ts"), "utf8")).toContain('"@bowler-sdk/plugins"');
  });

  async function alone(name: string) {
    const folder = emptyApp(join(root, name));
    await npmInstall(folder, "--omit=optional", tarballs.get(`@bowler-sdk/${name}`)!);
    const installed = readdirSync(join(folder, "node_modules")).filter(
      (item) => !/^[.@]/.test(item),
    );
    expect(readdirSync(join(folder, "node_modules/@bowler-sdk"))).toEqual([name]);
    const evaluate = (code: string) =>
      sh(folder, process.execPath, ["--input-type=module", "-e", code]);
    return { folder, installed, evaluate };
  }

  it("adpp works alone", async () => {
    const { folder, installed, evaluate } = await alone("adpp");
    expect(installed).toEqual(["long", "protobufjs"]);
    const lamp = readFileSync(join(repoRoot, "examples/lamp/provider.js"), "utf8");
    writeFileSync(join(folder, "lamp.js"), lamp.replace("bowler-sdk/adpp", "@bowler-sdk/adpp"));
    const output = await evaluate(`import { checkProvider } from "@bowler-sdk/adpp";
      const report = await checkProvider({ command: process.execPath, args: ["lamp.js"] }, { timeoutMs: 30000 });
      console.log(report.provider, report.passed);`);
    expect(output).toBe("lamp-provider 1.0.0 true\n");
  });

  it("vloop works alone", async () => {
    const { installed, evaluate } = await alone("vloop");
    expect(installed).toEqual(["fastest-levenshtein", "lossless-json"]);
    const output = await evaluate(`import * as vloop from "@bowler-sdk/vloop";
      const pump = vloop.defineComponent({ parameters: { rate: { type: "Int16" } } });
      const definition = vloop.defineTarget({ components: { pump } });
      const target = await vloop.ReferenceTarget.start({ ...definition, memory: "queues" });
      const client = await vloop.VloopClient.connect({ memory: "queues" });
      await client.setMany({ "root.pump.rate": 42 });
      while (target.active("root.pump.rate") !== 42) await new Promise(setImmediate);
      console.log(client.state("root.pump.rate").value);
      process.exit();`);
    expect(output).toBe("42\n");
  });
});

describe("a stranger's project", () => {
  const NAME = "@acme/bowler-plugin-resource-relay";
  const relay = join(root, "relay");

  beforeAll(async () => {
    await sh(root, bowler, ["plugin", "create", "resource", "@acme/relay", "--dir", relay]);
    await npmInstall(relay);
  });

  it.each(["device", "toolchain", "simulator", "provider"])(
    "of the kind %s builds, passes its tests and runs",
    async (kind) => {
      const folder = join(root, `new-${kind}`);
      const create = kind === "provider" ? ["provider", "create"] : ["plugin", "create", kind];
      await sh(root, bowler, [...create, "mine", "--dir", folder]);
      // Each asks for the same packages, so one install serves them all.
      const [asked, installed] = [folder, relay].map((project) => {
        const { dependencies, devDependencies } = JSON.parse(
          readFileSync(join(project, "package.json"), "utf8"),
        );
        return { ...dependencies, ...devDependencies };
      });
      expect(asked).toEqual(installed);
      symlinkSync(join(relay, "node_modules"), join(folder, "node_modules"), "junction");
      expect(await sh(folder, "npm", ["test"])).toMatch(/Tests +1 passed/);
      await (
        await runBowler(bowler, folder, kind === "provider" ? [] : ["example/bowler.yaml"])
      ).stop();
    },
  );

  it("is published twice, resolved by range, run, upgraded, and run with the registry gone", async () => {
    expect(await sh(relay, "npm", ["test"])).toMatch(/Tests +1 passed/);
    const registry = await startRegistry();
    onTestFinished(() => registry.remove());
    const env = { ...registry.env, BOWLER_HOME: join(root, "home") };
    const edit = (file: string, from: string, to: string) =>
      writeFileSync(file, readFileSync(file, "utf8").replace(from, to));
    const publish = () =>
      sh(relay, "npm", ["publish", "--access", "public", "--registry", registry.url], env);

    const machine = join(root, "machine");
    cpSync(join(relay, "example"), machine, { recursive: true });
    edit(join(machine, "robot.yaml"), "../", `"${NAME}@^0.1.0"`);
    const runOnce = async (...flags: string[]) => {
      const running = await runBowler(bowler, machine, flags, env);
      const capabilities = JSON.stringify(await running.get("devices/robot/pump/capabilities"));
      await running.stop();
      return {
        fetched: running.output().includes(`Fetching the plugin ${NAME}`),
        code: /Whether it is (\w+)/.exec(capabilities)?.[1],
        locked: JSON.parse(readFileSync(join(machine, "bowler.lock.json"), "utf8")).plugins[NAME]
          .version,
      };
    };

    await publish();
    expect(await runOnce()).toEqual({ fetched: true, code: "closed", locked: "0.1.0" });

    edit(join(relay, "package.json"), '"version": "0.1.0"', '"version": "0.1.1"');
    edit(join(relay, "src/index.ts"), "Whether it is closed", "Whether it is energised");
    await publish();
    expect(await sh(root, bowler, ["plugin", "search", "relay"], env)).toMatch(`${NAME}  0.1.1`);
    expect(await sh(root, bowler, ["plugin", "install", `${NAME}@^0.1.0`], env)).toBe(
      `Installed ${NAME}@0.1.1, in place of 0.1.0\n`,
    );

    await registry.stop();
    const upgraded = { fetched: false, code: "energised", locked: "0.1.1" };
    expect(await runOnce()).toEqual(upgraded);
    expect(await runOnce("--frozen", "--offline")).toEqual(upgraded);
    await expect(sh(root, bowler, ["plugin", "install", NAME], env)).rejects.toThrow(
      /\[FETCH_FAILED\].*ECONNREFUSED/,
    );
  });
});

it("from a Git URL, the library and the command run the main job, with types", async () => {
  await fromGit;
  await expectMainJob(join(root, "from-git"));
});
