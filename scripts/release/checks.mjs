// The reasons to refuse a release. All are found before anything is changed.
import semver from "semver";
import { readPackage } from "../workspaces.mjs";
import { git, ReleaseError } from "./programs.mjs";
import { commitSubject, gitTag } from "./versions.mjs";

/** A bundled plugin's name with a range, as a robot file has it. */
const PLUGIN_WITH_RANGE = "@bowler-sdk/bowler-plugin-[a-z0-9-]+@[^\"'`]+";

/**
 * @param {string} version
 * @returns {Promise<{ isCommitted: boolean, isTagged: boolean }>} How far an earlier run came.
 */
export async function checkRepository(version) {
  const changes = await git(["status", "--porcelain", "--untracked-files=normal"]);
  if (changes)
    throw new ReleaseError(`the working tree has changes; commit or remove them\n${changes}`);

  const { version: current } = readPackage(".");
  const tag = gitTag(version);
  const isTagged = (await git(["tag", "--list", tag])) !== "";
  const subject = await git(["log", "-1", "--format=%s"]);
  const isCommitted = version === current && subject === commitSubject(version);
  if (!isCommitted && !semver.gt(version, current)) {
    const remedy = isTagged ? `. To finish publishing it, check out ${tag}` : "";
    throw new ReleaseError(
      `${version} is not higher than the current version, ${current}${remedy}`,
    );
  }
  const isTaggedHere =
    isCommitted && (await git(["tag", "--list", tag, "--points-at=HEAD"])) !== "";
  if (isTagged && !isTaggedHere)
    throw new ReleaseError(`the Git tag ${tag} already names another commit`);
  await checkPluginRanges(version, current);
  return { isCommitted, isTagged };
}

/**
 * The bundled plugins take the SDK's version, and so can leave the range that a robot file gives.
 * @param {string} version
 * @param {string} current
 * @returns {Promise<void>}
 */
async function checkPluginRanges(version, current) {
  // git grep fails when it finds nothing.
  const found = await git(["grep", "-InoE", PLUGIN_WITH_RANGE, "--", ":!*.test.ts"]).catch(
    () => "",
  );
  const outside = found.split("\n").filter((line) => {
    const range = line.slice(line.lastIndexOf("@") + 1);
    return line && range !== "*" && semver.validRange(range) && !semver.satisfies(version, range);
  });
  if (outside.length > 0) {
    const problem = `these ranges of bundled plugins leave out ${version}`;
    throw new ReleaseError(`${problem}\n${outside.join("\n")}`);
  }
  if (!semver.satisfies(version, `^${current}`)) {
    const files = `robot files that give a bundled plugin the range ^${current}`;
    console.error(`WARNING: ${files} will not take the plugins of ${version}`);
  }
}

/**
 * @param {import("./registry.mjs").Listing[]} listings
 * @param {import("./options.mjs").Options} options
 * @param {boolean} isCommitted
 * @returns {string[]} The packages that an earlier run published.
 */
export function checkRegistry(listings, { version, tag }, isCommitted) {
  for (const { name, versions, latest } of listings) {
    if (!isCommitted && versions.includes(version))
      throw new ReleaseError(`the registry already has ${name}@${version}; choose another version`);
    if (semver.prerelease(version) && latest === undefined) {
      const reason = `the registry has no ${name}, and would make its first version the latest`;
      throw new ReleaseError(`${reason}; publish a version that is no prerelease first`);
    }
    if (tag === "latest" && latest !== undefined && semver.gt(latest, version)) {
      const reason = `the registry's latest ${name} is ${latest}, which is higher than ${version}`;
      throw new ReleaseError(`${reason}; give another --tag`);
    }
  }
  return listings.filter(({ versions }) => versions.includes(version)).map(({ name }) => name);
}
