// One file, so that the SDK is released once and its installed copies are shared.
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { isBuiltin } from "node:module";
import { tmpdir } from "node:os";
import { basename, join, posix } from "node:path";
import { pathToFileURL } from "node:url";
import { checkPackage, createPackageFromTarballData } from "@arethetypeswrong/core";
import { KernelStore, version } from "bowler-sdk";
import { publint } from "publint";
import { inc } from "semver";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { packageFolders, repoRoot } from "../support/files.js";
import { describeWith, program } from "../support/needs.js";
import { startRegistry, type Registry } from "../support/registry.js";
import {
  copyRepository,
  emptyApp,
  evaluate,
  expectGuideTests,
  expectMainJob,
  expectMappedStacks,
  INSTALLING,
} from "./support.js";
import { filesInTarball, npmInstall, runBowler, serve, sh, withScopedImports } from "./support.js";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 900_000 });

const NEXT = inc(version, "minor")!;
const WORKSPACES = packageFolders.map((name) => `@bowler-sdk/${name}`);
const root = realpathSync(mkdtempSync(join(tmpdir(), "bowler-packaging-")));
const source = join(root, "source");
const fromGit = join(root, "from-git");
const scoped = join(root, "scoped");
const [bowler, scopedBowler] = [fromGit, scoped].map((app) =>
  join(app, "node_modules/.bin/bowler"),
);
const kernel = join(root, "kernel.tgz");
let released: Registry;
let packedFirst: string;
let packingKernel: Promise<string>;

const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));

/** Our packages come from the loopback registry, and all others through npm as it is configured. */
function installReleased(folder: string, ...args: string[]) {
  return npmInstall(emptyApp(folder), `--@bowler-sdk:registry=${released.url}`, ...args);
}

async function releaseAndInstall() {
  // The clone borrows our tools, to save an install. The one from Git installs its own.
  const tools = join(source, "node_modules");
  symlinkSync(join(repoRoot, "node_modules"), tools, "junction");
  const flags = ["--workspace", "@bowler-sdk/vloop", "--json", "--pack-destination", root];
  packedFirst = join(root, JSON.parse(await sh(source, "npm", ["pack", ...flags]))[0].filename);
  await sh(source, "npm", ["run", "release", "--", NEXT, "--registry", released.url], released.env);
  unlinkSync(tools);
  await installReleased(scoped, "@bowler-sdk/cli", "@bowler-sdk/core", "@bowler-sdk/server");
  // It is slow, so it runs beside the tests that come before its own.
  packingKernel = sh(scoped, scopedBowler, ["pack", "-o", kernel], INSTALLING);
  packingKernel.catch(() => undefined);
}

beforeAll(async () => {
  released = await startRegistry();
  const commit = await copyRepository(source);
  const steps = [
    npmInstall(emptyApp(fromGit), `git+${pathToFileURL(source).href}#${commit}`),
    releaseAndInstall(),
  ];
  await Promise.allSettled(steps);
  await Promise.all(steps);
});

afterAll(async () => {
  await Promise.allSettled([packingKernel]);
  await released.remove();
  rmSync(root, { recursive: true, force: true });
});

it("a workspace that is packed with no earlier build is whole", () => {
  expect(Object.keys(filesInTarball(packedFirst))).toEqual(
    expect.arrayContaining(["LICENSE", "README.md", "dist/index.js", "dist/index.d.ts"]),
  );
});

it("a release leaves a lock file that npm would not change", async () => {
  expect(readJson(source, "package-lock.json").version).toBe(NEXT);
  await npmInstall(source, "--package-lock-only", "--ignore-scripts");
  expect(await sh(source, "git", ["status", "--porcelain"])).toBe("");
});

describe.each(["bowler-sdk", ...WORKSPACES])("the published %s", (name) => {
  let bytes: Uint8Array;
  let files: Record<string, string>;
  const withEnding = (ending: string) =>
    Object.entries(files).filter(([path]) => path.endsWith(ending));

  beforeAll(async () => {
    const { versions } = await released.packument(name);
    bytes = new Uint8Array(await (await fetch(versions[NEXT].dist.tarball)).arrayBuffer());
    const file = join(root, `published-${basename(name)}.tgz`);
    writeFileSync(file, bytes);
    files = filesInTarball(file);
  });

  it("passes publint and attw", async () => {
    const { messages } = await publint({ pack: { tarball: bytes.buffer }, level: "warning" });
    expect(messages).toEqual([]);
    const result = await checkPackage(createPackageFromTarballData(bytes));
    // The command's package exports nothing to give types to.
    if (name === "@bowler-sdk/cli" && !result.types) return;
    expect(result.types).toBeTruthy();
    // As attw's esm-only profile has it.
    const matters = ({ resolutionKind, resolutionOption }) =>
      !["node10", "node16-cjs"].includes(resolutionKind ?? resolutionOption);
    expect(result.problems.filter(matters)).toEqual([]);
  });

  it("has the licence, and a README that links to the manual of its version", () => {
    expect(files.LICENSE).toBe(readFileSync(join(repoRoot, "LICENSE"), "utf8"));
    expect(files["README.md"]).toContain(`](https://unpkg.com/bowler-sdk@${NEXT}/docs/`);
    expect(files["README.md"]).not.toMatch(/\]\((?!https:|#)/);
  });

  it("brings every package that its declarations import", () => {
    const { dependencies, peerDependencies } = JSON.parse(files["package.json"]);
    const imported = withEnding(".d.ts")
      .flatMap(([, text]) => [...text.matchAll(/^(?:import|export) (?:.* from )?'([^.'][^']*)'/gm)])
      .map(([, specifier]) => /^(@[^/]+\/)?[^/]+/.exec(specifier)![0]);
    if (name.includes("bowler-plugin-")) expect(imported).toContain("@bowler-sdk/plugins");
    const brought = { ...dependencies, ...peerDependencies };
    expect(imported.filter((one) => !isBuiltin(one) && !(one in brought))).toEqual([]);
  });

  it("has source maps that hold their sources, and names no folder of this computer", () => {
    const code = withEnding(".js").filter(([path]) => !path.startsWith("dist/assets/"));
    expect(code).not.toEqual([]);
    for (const [path] of code) {
      const { sources, sourcesContent = [] } = JSON.parse(files[`${path}.map`]);
      expect(sourcesContent.filter(Boolean)).toHaveLength(sources.length);
      const paths = sources.map((one) => posix.join(posix.dirname(path), one));
      expect(paths.filter((one) => one.startsWith(".."))).toEqual([]);
    }
    expect(Object.keys(files).filter((path) => files[path].includes(basename(root)))).toEqual([]);
  });
});

describe("bowler-sdk from a Git URL", () => {
  it("runs the main job as a library and by the command, with types", () => expectMainJob(fromGit));

  it("gives stacks that name TypeScript lines", () => expectMappedStacks(fromGit));

  it("has a client whose types need nothing of Node's", async () => {
    const page = join(fromGit, "page.ts");
    writeFileSync(
      page,
      'import { ApiClient } from "bowler-sdk/client";\nvoid new ApiClient({ url: "" });',
    );
    const settings = ["--strict", "--noEmit", "--module", "nodenext", "--lib", "es2022,dom"];
    const tsc = join(repoRoot, "node_modules/typescript/bin/tsc");
    expect(await sh(fromGit, process.execPath, [tsc, page, ...settings])).toBe("");
  });

  it("passes the tests in its guide to testing", () => expectGuideTests(fromGit, "no emulator"));

  const avr = ["socat", "avr-gcc", "avrdude"].map((name) =>
    program(name, "socat arduino-core-avr"),
  );
  describeWith(avr, "with the AVR tools", () => {
    it("passes the guide's test on the emulated board", () =>
      expectGuideTests(fromGit, "emulator"));
  });
});

describe("an app with only the scoped packages", () => {
  it("runs the main job as a library and by the command, with the types of every package", async () => {
    expect(existsSync(join(scoped, "node_modules/bowler-sdk"))).toBe(false);
    const modules = WORKSPACES.flatMap((name) =>
      Object.keys(readJson(scoped, "node_modules", name, "package.json").exports)
        .filter((subpath) => subpath !== "./package.json")
        .map((subpath) => posix.join(name, subpath)),
    );
    const all = join(scoped, "all.ts");
    writeFileSync(
      all,
      modules.map((name, index) => `export * as m${index} from "${name}";`).join("\n"),
    );
    await expectMainJob(scoped, withScopedImports, all);
  });

  it("gives stacks that name TypeScript lines", () =>
    expectMappedStacks(scoped, withScopedImports));

  it("runs a robot file that gives a bundled plugin the range of the release before", async () => {
    const device = `{ plugin: "@bowler-sdk/bowler-plugin-device-arduino@^${version}", type: uno }`;
    writeFileSync(join(scoped, "robot.yaml"), `name: old\ndevice: ${device}\n`);
    writeFileSync(join(scoped, "bowler.yaml"), "providers: [{ id: old, robot: ./robot.yaml }]");
    await (await runBowler(scopedBowler, scoped, ["--offline"])).stop();
  });

  it.each([
    [["plugin", "create", "device"], "plugins"],
    [["provider", "create"], "adpp"],
  ])("scaffolds by %j, with a copy of the part that the project needs", async (create, part) => {
    const folder = join(scoped, `uses-${part}`);
    await sh(scoped, scopedBowler, [...create, "mine", "--dir", folder]);
    expect(readFileSync(join(folder, "src/index.ts"), "utf8")).toContain(`"@bowler-sdk/${part}"`);
    const { dependencies, devDependencies } = readJson(folder, "package.json");
    const vendored = { ...dependencies, ...devDependencies }[`@bowler-sdk/${part}`];
    expect(filesInTarball(join(folder, vendored.replace("file:", "")))).toHaveProperty([
      "dist/index.d.ts",
    ]);
  });

  it("begins an app by init, which imports those packages and runs", async () => {
    const app = join(scoped, "my-app");
    await sh(scoped, scopedBowler, ["init", "app", app]);
    expect(readJson(app, "package.json").dependencies).toEqual({
      "@bowler-sdk/cli": NEXT,
      "@bowler-sdk/core": NEXT,
      "@bowler-sdk/server": NEXT,
    });
    const typeRoots = ["--typeRoots", join(repoRoot, "node_modules/@types")];
    await sh(app, join(repoRoot, "node_modules/.bin/tsc"), typeRoots);
    await (await serve(app, ["dist/main.js"], /Warming up/)).stop();
  });

  it("installs a service that starts its own command", async () => {
    await sh(scoped, scopedBowler, ["service", "install", "--root", "card"]);
    const unit = readFileSync(
      join(scoped, "card/etc/systemd/system/bowler-kernel.service"),
      "utf8",
    );
    expect(unit).toContain(`"${realpathSync(scopedBowler)}" "serve"`);
  });

  it("installs a plugin by the plugin manager without its peer", async () => {
    const home = join(root, "plugin-home");
    const name = "@bowler-sdk/bowler-plugin-device-esp32";
    await sh(scoped, scopedBowler, ["plugin", "install", name], {
      ...released.env,
      BOWLER_HOME: home,
    });
    const installed = readdirSync(home, { recursive: true, encoding: "utf8" }).flatMap(
      (path) => /node_modules\/(.*)\/package\.json$/.exec(path)?.[1] ?? [],
    );
    expect([...new Set(installed)]).toEqual([name]);
  });

  it("packs a kernel that an update accepts and starts, with every module of bowler-sdk", async () => {
    expect(await packingKernel).toBe(`Packed ${NEXT} into ${kernel}\n`);
    const home = join(root, "kernel-home");
    expect(await sh(scoped, scopedBowler, ["update", kernel], { BOWLER_HOME: home })).toBe(
      `${NEXT} runs from the next start of bowler serve\n`,
    );
    const staged = (await new KernelStore({ folder: join(home, "kernel") }).takeStaged())!;
    const modules = Object.keys(readJson(repoRoot, "package.json").exports)
      .filter((subpath) => subpath !== "./package.json")
      .map((subpath) => posix.join("bowler-sdk", subpath));
    const printExports = `for (const name of ${JSON.stringify(modules)})
      console.log(name, Object.keys(await import(name)).join());`;
    expect(await evaluate(join(staged.program, "../../.."), printExports)).toBe(
      await evaluate(repoRoot, printExports),
    );
  });

  it("cannot pack without the command's package, and says so", async () => {
    const folder = emptyApp(join(root, "core-alone"));
    const modules = join(scoped, "node_modules");
    cpSync(join(modules, "@bowler-sdk"), join(folder, "node_modules/@bowler-sdk"), {
      recursive: true,
      filter: (path) => path !== join(modules, "@bowler-sdk/cli"),
    });
    for (const name of readdirSync(modules).filter((one) => one !== "@bowler-sdk"))
      symlinkSync(join(modules, name), join(folder, "node_modules", name), "junction");
    const code = `import { packKernel } from "@bowler-sdk/core/ops";
      await packKernel({ output: "x.tgz" }).catch(({ code, message }) => console.log(code, message));`;
    expect(await evaluate(folder, code)).toContain(
      `NOT_SUPPORTED @bowler-sdk/core alone is no kernel: install @bowler-sdk/cli@${NEXT}`,
    );
  });
});

describe("one package alone", () => {
  async function alone(name: string) {
    const folder = join(root, name);
    await installReleased(folder, "--omit=optional", `@bowler-sdk/${name}`);
    const [others, ours] = ["node_modules", "node_modules/@bowler-sdk"].map((place) =>
      readdirSync(join(folder, place)).filter((item) => !/^[.@]/.test(item)),
    );
    return { folder, ours, others };
  }

  it("adpp works", async () => {
    const { folder, ours, others } = await alone("adpp");
    expect([ours, others]).toEqual([["adpp"], ["long", "protobufjs"]]);
    const lamp = readFileSync(join(repoRoot, "examples/lamp/provider.js"), "utf8");
    writeFileSync(join(folder, "lamp.js"), withScopedImports(lamp));
    const code = `import { checkProvider } from "@bowler-sdk/adpp";
      const report = await checkProvider({ command: process.execPath, args: ["lamp.js"] }, { timeoutMs: 30000 });
      console.log(report.provider, report.passed);`;
    expect(await evaluate(folder, code)).toBe("lamp-provider 1.0.0 true\n");
  });

  it("vloop runs the program in its README", async () => {
    const { folder, ours, others } = await alone("vloop");
    expect([ours, others]).toEqual([["vloop"], ["fastest-levenshtein", "lossless-json"]]);
    const readme = readFileSync(join(folder, "node_modules/@bowler-sdk/vloop/README.md"), "utf8");
    expect(await evaluate(folder, /```ts\n(.*?)```/s.exec(readme)![1])).toBe("42\n");
  });
});

describe("a stranger's project", () => {
  const NAME = "@acme/bowler-plugin-resource-relay";
  const relay = join(root, "relay");

  beforeAll(async () => {
    await sh(root, bowler, ["plugin", "create", "resource", "@acme/relay", "--dir", relay]);
    await npmInstall(relay);
  });

  it.each([
    "device",
    "device --driver",
    "resource --i2c",
    "toolchain",
    "simulator",
    // test/docs/tutorials.test.ts builds, tests and runs the kind provider.
    "standalone",
  ])("of the kind %s builds, passes its tests and runs", async (kind) => {
    const folder = join(root, `new-${kind.replace(" ", "")}`);
    const create =
      kind === "standalone" ? ["provider", "create"] : ["plugin", "create", ...kind.split(" ")];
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
    expect(await sh(folder, "npm", ["test"])).toMatch(/Tests +\d passed \(/);
    await (
      await runBowler(bowler, folder, kind === "standalone" ? [] : ["example/bowler.yaml"])
    ).stop();
  });

  it("is published twice, resolved by range, run, upgraded, and run with the registry gone", async () => {
    expect(await sh(relay, "npm", ["test"])).toMatch(/Tests +1 passed/);
    // It is published without its devDependencies, so neither code nor a declaration may need the SDK.
    for (const file of readdirSync(join(relay, "dist")))
      expect(readFileSync(join(relay, "dist", file), "utf8")).not.toMatch(/from "@?bowler-sdk/);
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
