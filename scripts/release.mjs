// Gives every package one version, builds them, commits, tags and publishes.
// docs/internals/releasing.md describes it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { checkRegistry, checkRepository } from "./release/checks.mjs";
import { readOptions } from "./release/options.mjs";
import { git, npm, ReleaseError } from "./release/programs.mjs";
import { Registry } from "./release/registry.mjs";
import { packAll } from "./release/tarballs.mjs";
import { commitSubject, gitTag, setVersion } from "./release/versions.mjs";
import { inDependencyOrder, readPackage, workspaces } from "./workspaces.mjs";

/** @typedef {import("./release/options.mjs").Options} Options */
/** @typedef {import("./release/tarballs.mjs").Tarball} Tarball */

/**
 * Builds the tarballs of the new version. Unless that ends in a commit, the files are put back.
 * @param {Options} options
 * @param {boolean} isCommitted Whether an earlier run made the commit.
 * @param {string} folder
 * @returns {Promise<Map<string, Tarball>>}
 */
async function prepare({ version, isDryRun }, isCommitted, folder) {
  const change = setVersion(version);
  try {
    await npm(["run", "build"], { isShown: true });
    const tarballs = await packAll(version, folder);
    if (isDryRun) change.undo();
    else if (!isCommitted) await git(["commit", "-m", commitSubject(version), ...change.files]);
    return tarballs;
  } catch (error) {
    change.undo();
    throw error;
  }
}

/**
 * @param {Options} options
 * @param {string} folder For the tarballs.
 * @returns {Promise<void>}
 */
async function release(options, folder) {
  const { version, tag, isDryRun } = options;
  // `bowler update` looks for the root package, so it appears only once the others have.
  const names = [...inDependencyOrder(workspaces()), readPackage(".")].map(({ name }) => name);
  const { isCommitted, isTagged } = await checkRepository(version);
  const registry = new Registry(options.registry, names);
  const published = checkRegistry(await registry.list(), options, isCommitted);

  const tarballs = await prepare(options, isCommitted, folder);
  if (!isDryRun && !isTagged) await git(["tag", "-m", commitSubject(version), gitTag(version)]);

  for (const name of names) {
    const { file, size } = /** @type {Tarball} */ (tarballs.get(name));
    const what = `${name}@${version}`;
    if (published.includes(name)) {
      console.log(`${what} is already published`);
      continue;
    }
    if (!isDryRun) {
      await registry.publish(file, tag).catch((/** @type {Error} */ { message }) => {
        const remedy = "Run the same command again to publish the rest";
        throw new ReleaseError(`${what} was not published: ${message}. ${remedy}`);
      });
    }
    const verb = isDryRun ? "Would publish" : "Published";
    console.log(`${verb} ${what} as ${tag} (${Math.ceil(size / 1000)} kB)`);
  }
  console.log(isDryRun ? "This was a dry run" : "Now run: git push --follow-tags");
}

const scratch = mkdtempSync(join(tmpdir(), "bowler-release-"));
try {
  await release(readOptions(), scratch);
} catch (error) {
  if (!(error instanceof ReleaseError)) throw error;
  console.error(`ERROR: ${error.message}`);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
