import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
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

export function npmInstall(cwd: string, ...args: string[]) {
  return sh(cwd, "npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", ...args]);
}

export function emptyApp(folder: string) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  return folder;
}

/** A Git repository of the working tree, so that packing never touches the `dist` that other tests run. */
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
  const identity = [
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "-c",
    "commit.gpgsign=false",
  ];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "Copy"]])
    await sh(to, "git", args);

  // What is already installed and built is lent to it, uncommitted.
  symlinkSync(join(repoRoot, "node_modules"), join(to, "node_modules"), "junction");
  for (const folder of [
    ".",
    ...readdirSync(join(repoRoot, "packages")).map((name) => `packages/${name}`),
  ]) {
    cpSync(join(repoRoot, folder, "dist"), join(to, folder, "dist"), { recursive: true });
  }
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
export async function expectMainJob(app: string) {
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
  const tsc = [
    join(repoRoot, "node_modules/typescript/bin/tsc"),
    "main.ts",
    "types.ts",
    "--strict",
  ];
  const settings = [
    "--module",
    "nodenext",
    "--target",
    "es2023",
    "--types",
    "node",
    "--typeRoots",
    join(repoRoot, "node_modules/@types"),
  ];
  await sh(bench, process.execPath, [...tsc, ...settings]);

  const library = await serve(bench, ["main.js"], /its tip is at \(152.0, 87.7, 187.1\) mm/);
  await library.stop();
  const command = await runBowler(join(app, "node_modules/.bin/bowler"), bench, []);
  expect(command.output()).toContain("3 provider(s)");
  expect(await command.page("console/main.js")).toContain("Emergency stop");
  await command.stop();
}
