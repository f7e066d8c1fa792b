// The release command's decisions, on a small repository. install.test.ts releases the real one.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { repoRoot, tempFolder } from "../support/files.js";
import { run, startRegistry, type Registry } from "../support/registry.js";
import { commitAll, sh, strangersEnv } from "./support.js";

vi.setConfig({ testTimeout: 300_000 });

let registry: Registry;
beforeAll(async () => void (registry = await startRegistry()));
afterAll(() => registry.remove());

/** At 1.0.0. The package in `a`, which only `owner` may publish, depends on the one in `b`. */
async function repository(name: string, files: Record<string, string> = {}) {
  const names = { a: `@owned/${name}-a`, b: `@open/${name}-b`, root: name };
  const manifest = (name: string, more = {}) => ({ name, version: "1.0.0", exports: {}, ...more });
  const manifests = {
    "": manifest(name, {
      workspaces: ["packages/*"],
      files: [],
      scripts: { build: 'node -e "process.exit(process.env.BUILD_FAILS ? 1 : 0)"' },
    }),
    "packages/a": manifest(names.a, { peerDependencies: { [names.b]: "1.0.0" } }),
    "packages/b": manifest(names.b),
  };
  const folder = tempFolder({
    ...Object.fromEntries(
      Object.entries(manifests).flatMap(([dir, json]) => [
        [join(dir, "package.json"), JSON.stringify(json)],
        [join(dir, "README.md"), "# It"],
      ]),
    ),
    "package-lock.json": JSON.stringify({ version: "1.0.0", packages: manifests }),
    ...files,
  });
  await commitAll(folder);
  const git = async (...args: string[]) => (await sh(folder, "git", args)).trim();
  return {
    folder,
    names,
    git,
    /** Changes, commits and tags. */
    state: async () => [
      await git("status", "--porcelain"),
      await git("log", "--format=%s"),
      await git("tag"),
    ],
    async release(args: string[], env: object = {}) {
      const words = [join(repoRoot, "scripts/release.mjs"), "--registry", registry.url, ...args];
      const options = { cwd: folder, env: strangersEnv({ ...registry.env, ...env }) };
      const {
        code = 0,
        stdout,
        stderr,
      } = await run(process.execPath, words, options).catch((error) => error);
      return { code, stdout: stdout.replaceAll(/ \(\d+ kB\)/g, "").split("\n"), stderr };
    },
  };
}

const UNTOUCHED = ["", "Copy", ""];
const refusal = (text: string) => ({ code: 1, stderr: expect.stringContaining(`ERROR: ${text}`) });

it.each([
  [[], "give one version. Usage:"],
  [["1.1"], '"1.1" is not a version'],
  [["v1.1.0"], '"v1.1.0" is not a version'],
  [["1.0.0"], "1.0.0 is not higher than the current version, 1.0.0"],
  [["1.0.0-rc.1"], "1.0.0-rc.1 is not higher"],
  [
    ["1.1.0-rc.1", "--tag", "latest"],
    "1.1.0-rc.1 is a prerelease, which must not be tagged latest",
  ],
  [
    ["1.1.0-rc.1"],
    "the registry has no @open/refused-b, and would make its first version the latest",
  ],
  [["1.1.0", "--tag", "v1"], '"v1" cannot be a tag'],
  [["1.1.0", "--dryrun"], "Unknown option '--dryrun'"],
])("refuses %j", async (args, problem) => {
  const { release, state } = await repository("refused");
  expect(await release(args)).toMatchObject(refusal(problem));
  expect(await state()).toEqual(UNTOUCHED);
});

it("refuses a tree with changes, a Git tag that is taken, and what the registry has passed", async () => {
  const { folder, git, release } = await repository("late");
  writeFileSync(join(folder, "notes.txt"), "");
  expect(await release(["1.1.0"])).toMatchObject(
    refusal("the working tree has changes; commit or remove them\n?? notes.txt"),
  );
  await git("clean", "--force");
  await git("tag", "v1.1.0");
  expect(await release(["1.1.0"])).toMatchObject(
    refusal("the Git tag v1.1.0 already names another commit"),
  );

  await registry.publish(tempFolder({ "package.json": '{ "name": "late", "version": "1.5.0" }' }));
  expect(await release(["1.5.0"])).toMatchObject(refusal("the registry already has late@1.5.0"));
  expect(await release(["1.2.0"])).toMatchObject(refusal("the registry's latest late is 1.5.0"));
});

it("changes nothing in a dry run, or when the build fails", async () => {
  const { names, release, state } = await repository("dry");
  // This is how `npm run release 2.0.0 --dry-run` arrives, with the `--` forgotten.
  for (const outcome of [
    await release(["2.0.0", "--dry-run"]),
    await release(["2.0.0"], { npm_config_dry_run: "true" }),
  ]) {
    expect(outcome.stdout.slice(0, 3)).toEqual(
      [names.b, names.a, names.root].map((name) => `Would publish ${name}@2.0.0 as latest`),
    );
  }
  expect(await release(["1.1.0"], { BUILD_FAILS: "1" })).toMatchObject(refusal("npm run failed"));
  expect(await state()).toEqual(UNTOUCHED);
  expect(await registry.packument(names.b)).toBeUndefined();
});

it("finishes a release that failed half-way, and keeps a prerelease from latest", async () => {
  // `--registry` must win over a scope's own.
  const npmrc = `@open:registry=${registry.url}elsewhere/`;
  const { folder, names, release, state } = await repository("whole", { ".npmrc": npmrc });
  const failed = await release(["1.1.0"]);
  expect(failed).toMatchObject(refusal(`${names.a}@1.1.0 was not published`));
  expect(failed.stderr).toContain("Run the same command again");
  expect(await registry.packument(names.root)).toBeUndefined();

  const { env } = await registry.logIn("owner");
  expect((await release(["1.1.0"], env)).stdout.slice(0, 3)).toEqual([
    `${names.b}@1.1.0 is already published`,
    `Published ${names.a}@1.1.0 as latest`,
    `Published ${names.root}@1.1.0 as latest`,
  ]);
  expect(await state()).toEqual(["", "Release 1.1.0\nCopy", "v1.1.0"]);

  const RC = "1.2.0-rc.1";
  expect((await release([RC], env)).code).toBe(0);
  for (const name of Object.values(names))
    expect((await registry.packument(name))["dist-tags"]).toEqual({ latest: "1.1.0", next: RC });
  const pinned = { version: RC, peerDependencies: { [names.b]: RC } };
  expect((await registry.packument(names.a)).versions[RC]).toMatchObject(pinned);
  expect(JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8"))).toMatchObject({
    version: RC,
    packages: { "": { version: RC }, "packages/a": pinned, "packages/b": { version: RC } },
  });
});
