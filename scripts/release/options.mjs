import { parseArgs } from "node:util";
import semver from "semver";
import { ReleaseError } from "./programs.mjs";

const USAGE = "Usage: npm run release -- VERSION [--dry-run] [--registry URL] [--tag NAME]";

/**
 * @typedef {object} Options
 * @property {string} version
 * @property {string} tag npm's dist-tag.
 * @property {string | undefined} registry
 * @property {boolean} isDryRun
 */

/** @returns {Options} */
export function readOptions() {
  const { values, positionals } = parseCommandLine();
  const [version, ...extra] = positionals;
  if (version === undefined || extra.length > 0)
    throw new ReleaseError(`give one version. ${USAGE}`);
  if (semver.valid(version) !== version)
    throw new ReleaseError(`"${version}" is not a version, such as 1.2.0 or 1.2.0-rc.1`);

  // Flags before the `--` go to npm, which passes them on in the environment.
  const { npm_config_tag: npmTag, npm_config_dry_run: npmDryRun } = process.env;
  const isPrerelease = semver.prerelease(version) !== null;
  const { registry, tag = npmTag || (isPrerelease ? "next" : "latest") } = values;
  if (isPrerelease && tag === "latest")
    throw new ReleaseError(`${version} is a prerelease, which must not be tagged latest`);
  if (!/^[a-z][\w.-]*$/i.test(tag) || semver.validRange(tag) !== null)
    throw new ReleaseError(`"${tag}" cannot be a tag: use a word, such as next`);
  if (registry !== undefined && !(/^https?:\/\//.test(registry) && URL.canParse(registry)))
    throw new ReleaseError(`"${registry}" is not the URL of a registry`);
  return { version, tag, registry, isDryRun: values["dry-run"] ?? npmDryRun === "true" };
}

/** @returns {{ values: { "dry-run"?: boolean, registry?: string, tag?: string }, positionals: string[] }} */
function parseCommandLine() {
  try {
    return parseArgs({
      allowPositionals: true,
      options: {
        "dry-run": { type: "boolean" },
        registry: { type: "string" },
        tag: { type: "string" },
      },
    });
  } catch (error) {
    const [problem] = /** @type {Error} */ (error).message.split(". ");
    throw new ReleaseError(`${problem}. ${USAGE}`);
  }
}
