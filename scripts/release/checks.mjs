// The reasons to refuse a release. All are found before anything is changed.
import semver from "semver";
import { readPackage } from "../workspaces.mjs";
import { git, ReleaseError } from "./programs.mjs";
import { commitSubject, gitTag } from "./versions.mjs";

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
  return { isCommitted, isTagged };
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
