import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { list } from "tar";
import { expect, onTestFinished } from "vitest";
import { repoRoot } from "../support/files.js";
import { run } from "../support/registry.js";

/** The environment of a stranger's shell: without what `npm test` and vitest add to ours. */
export function strangersEnv(extra: object = {}) {
  const inherited = Object.entries(process.env).filter(
    ([key]) =>
      !/^(npm_(package|lifecycle|config_(local_)?prefix)|VITEST|NODE_PATH|NODE_ENV)/i.test(key),
  );
  return { ...Object.fromEntries(inherited), NO_COLOR: "1", ...extra };
}

/** Resolves to stdout. A failure carries all the output. */
export async function sh(cwd: string, command: string, args: string[], env: object = {}) {
  const options = { cwd, env: strangersEnv(env), maxBuffer: 2 ** 26 };
  const { stdout } = await run(command, args, options).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

/** For a command that installs through npm as it is configured. vitest.config.ts sets the certificates aside. */
export const INSTALLING = {
  NODE_EXTRA_CA_CERTS: process.env.REGISTRY_CA_CERTS,
  npm_config_prefer_offline: "true",
};

export function npmInstall(cwd: string, ...args: string[]) {
  return sh(cwd, "npm", ["install", "--no-audit", "--no-fund", ...args], INSTALLING);
}

export function emptyApp(folder: string) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  return folder;
}

/** A clean clone of the working tree, so that packing never touches the `dist` that other tests run. */
export async function copyRepository(to: string) {
  const listed = await sh(repoRoot, "git", [
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ]);
  for (const file of listed.split("\0").filter((one) => one && existsSync(join(repoRoot, one)))) {
    cpSync(join(repoRoot, file), join(to, file));
  }
  return commitAll(to);
}

/** Makes a folder a Git repository that anybody can commit to, and resolves to its one commit. */
export async function commitAll(folder: string) {
  await sh(folder, "git", ["init"]);
  appendFileSync(
    join(folder, ".git/config"),
    "[user]\nname = test\nemail = test@example.com\n[commit]\ngpgsign = false\n[tag]\ngpgsign = false\n",
  );
  await sh(folder, "git", ["add", "."]);
  await sh(folder, "git", ["commit", "-m", "Copy"]);
  return (await sh(folder, "git", ["rev-parse", "HEAD"])).trim();
}

/** The text of each file in a package's tarball, by its path in the package. */
export function filesInTarball(file: string) {
  const files: Record<string, string> = {};
  list({
    file,
    sync: true,
    onReadEntry(entry) {
      const chunks: Buffer[] = [];
      entry.on("data", (chunk) => chunks.push(chunk));
      entry.on("end", () => {
        files[entry.path.replace("package/", "")] = Buffer.concat(chunks).toString();
      });
    },
  });
  return files;
}

/** Compiles files as a user would, and checks every declaration but TypeScript's own. */
function compile(cwd: string, ...files: string[]) {
  const settings = ["--strict", "--module", "nodenext", "--target", "es2023", "--types", "node"];
  const typeRoots = ["--typeRoots", join(repoRoot, "node_modules/@types")];
  const tsc = join(repoRoot, "node_modules/typescript/bin/tsc");
  return sh(cwd, process.execPath, [
    tsc,
    ...files,
    ...settings,
    ...typeRoots,
    "--skipDefaultLibCheck",
  ]);
}

export function evaluate(cwd: string, code: string, ...flags: string[]) {
  return sh(cwd, process.execPath, [...flags, "--input-type=module", "-e", code]);
}

/** Rewrites code that imports `bowler-sdk`, for an app that has only the scoped packages. */
export function withScopedImports(code: string) {
  return code
    .replaceAll('"bowler-sdk"', '"@bowler-sdk/core"')
    .replaceAll('"bowler-sdk/client"', '"@bowler-sdk/server/client"')
    .replaceAll('"bowler-sdk/', '"@bowler-sdk/');
}

/** Starts a Node program that runs until it is interrupted, and waits for `ready` in its output. */
export async function serve(cwd: string, args: string[], ready: RegExp, env: object = {}) {
  const child = spawn(process.execPath, args, { cwd, env: strangersEnv({ PORT: "0", ...env }) });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk) => (output += chunk));
  const closed = once(child, "close");
  await expect
    .poll(() => ready.test(output) || child.exitCode !== null, { timeout: 90_000 })
    .toBe(true);
  expect(output).toMatch(ready);
  const url = /http:\/\/127\.0\.0\.1:\d+/.exec(output)?.[0];
  return {
    output: () => output,
    get: async (path: string) => (await fetch(`${url}/v0/${path}`)).json(),
    page: async (path: string) => (await fetch(`${url}/${path}`)).text(),
    async stop() {
      child.kill("SIGINT");
      expect(await closed, output).toEqual([0, null]);
    },
  };
}

export function runBowler(program: string, cwd: string, args: string[], env?: object) {
  return serve(cwd, [program, "run", "--port", "0", ...args], /Runtime Ready/, env);
}

/** Compiles the workbench against an app's installed types, and runs it as a library and by the command. */
export async function expectMainJob(
  app: string,
  rewrite = (code: string) => code,
  ...more: string[]
) {
  const bench = join(app, "workbench");
  cpSync(join(repoRoot, "examples/workbench"), bench, {
    recursive: true,
    filter: (file) => !file.endsWith(".js"),
  });
  writeFileSync(
    join(bench, "types.ts"),
    `import { startRuntime } from "bowler-sdk";
    import { defineDevice } from "bowler-sdk/adpp";
    import { ApiClient } from "bowler-sdk/client";
    import { parseTriple } from "bowler-sdk/plugins";
    import { VloopError } from "bowler-sdk/vloop";
    // @ts-expect-error
    void startRuntime({ config: 1 });
    // @ts-expect-error
    defineDevice({ id: 1 });
    // @ts-expect-error
    parseTriple(1);
    // @ts-expect-error
    VloopError.nothing;
    type Machine = { "a/b": { signals: {}; functions: { go: { args: {}; results: {} } } } };
    void new ApiClient<Machine>({ url: "" }).call("a/b", "go");
    // @ts-expect-error
    void startRuntime<Machine>().then((runtime) => runtime.call("a/b", "og"));`,
  );
  const sources = ["main.ts", "types.ts"];
  for (const file of sources.map((name) => join(bench, name)))
    writeFileSync(file, rewrite(readFileSync(file, "utf8")));
  await compile(bench, ...sources, ...more);

  const library = await serve(bench, ["main.js"], /its tip is at \(152.0, 87.7, 187.1\) mm/);
  await library.stop();
  const command = await runBowler(join(app, "node_modules/.bin/bowler"), bench, []);
  expect(command.output()).toContain("3 provider(s)");
  expect(await command.page("console/main.js")).toContain("Emergency stop");
  await command.stop();
}

/** Checks that a stack from an installed package names the TypeScript line, and a script's its own. */
export async function expectMappedStacks(app: string, rewrite = (code: string) => code) {
  const code = `import { parseTriple } from "bowler-sdk/plugins";
    try { parseTriple("?"); } catch ({ stack }) { console.log(stack); }`;
  const stack = await evaluate(app, rewrite(code), "--enable-source-maps");
  const [, file, line] = /^ +at .*?\(?(\S+):(\d+):\d+/m.exec(stack)!;
  expect(file).toMatch(/node_modules.*bowler-sdk.*plugins.src.triple\.ts$/);
  const source = readFileSync(join(repoRoot, "packages/plugins/src/triple.ts"), "utf8");
  expect(source.split("\n")[Number(line) - 1]).toContain("new PluginError(");

  const script = join(app, "refused.ts");
  writeFileSync(script, 'export default async ({ call }) => {\n  await call("no/such", "go");\n};');
  const failure = await evaluate(
    app,
    rewrite(`import { startRuntime } from "bowler-sdk";
    const runtime = await startRuntime({ config: { providers: [{ id: "sim", builtin: "sim" }] } });
    const { location, details } = await runtime.runScript("refused.ts", { stallMs: 20000 }).catch((error) => error);
    console.log(JSON.stringify({ location, frames: details.stack.split("\\n").slice(1) }));
    await runtime.stop();`),
  );
  expect(JSON.parse(failure)).toMatchObject({
    location: { file: script, line: 2 },
    frames: [expect.stringContaining(`${script}:2:`)],
  });
}

/** Compiles and runs the examples of the installed guide to testing, as an app's own tests. */
export async function expectGuideTests(app: string, which: "emulator" | "no emulator") {
  const guide = readFileSync(join(app, "node_modules/bowler-sdk/docs/guide/testing.md"), "utf8");
  const examples = [...guide.matchAll(/```ts\n(.*?)```/gs)]
    .map(([, code]) => code)
    .filter((code) => code.includes("startEmulator") === (which === "emulator"));
  const folder = join(app, `tests with ${which}`);
  const vitest = join(folder, "node_modules/vitest");
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(join(repoRoot, "node_modules/vitest"), vitest, "junction");
  const files = examples.map((_, index) => join(folder, `${index}.test.ts`));
  files.forEach((file, index) => writeFileSync(file, examples[index]));
  await compile(folder, ...files, "--noEmit", "--skipLibCheck");
  const args = [join(vitest, "vitest.mjs"), "run", "--root", folder, "--testTimeout", "120000"];
  expect(await sh(folder, process.execPath, args)).toMatch(
    new RegExp(`Tests +${files.length} passed`),
  );
}
