import { createRequire } from "node:module";
import { npm, ReleaseError } from "./programs.mjs";

// npm's libraries have no declarations.
const load = createRequire(import.meta.url);

/**
 * What a registry has of one package.
 * @typedef {{ name: string, versions: string[], latest?: string }} Listing
 */

/** The registry of a release, reached with the user's tokens and proxies. */
export class Registry {
  #names;
  #flags;

  /**
   * @param {string | undefined} url By default, the one in `.npmrc`.
   * @param {string[]} names Of the packages.
   */
  constructor(url, names) {
    this.#names = names;
    // A scope's registry in `.npmrc` would win over `--registry`.
    const scopes = new Set(names.flatMap((name) => /^@[^/]+/.exec(name) ?? []));
    const keys = ["registry", ...[...scopes].map((scope) => `${scope}:registry`)];
    this.#flags = url === undefined ? [] : keys.map((key) => `--${key}=${url}`);
  }

  /**
   * Asks through npm's libraries, since `npm view` would take a process for each package.
   * @returns {Promise<Listing[]>}
   */
  async list() {
    const Config = load("@npmcli/config");
    const config = new Config({
      ...load("@npmcli/config/lib/definitions/index.js"),
      npmPath: import.meta.dirname,
      argv: ["node", "npm", ...this.#flags],
      // It writes its settings back to the environment that it is given.
      env: { ...process.env },
    });
    await config.load();
    const options = { ...config.flat, offline: false, preferOffline: false, preferOnline: true };
    return Promise.all(this.#names.map((name) => listingOf(name, options)));
  }

  /**
   * @param {string} tarball
   * @param {string} tag
   * @returns {Promise<void>}
   */
  async publish(tarball, tag) {
    const flags = [`--tag=${tag}`, "--dry-run=false", "--loglevel=warn", ...this.#flags];
    await npm(["publish", tarball, ...flags], { isShown: true });
  }
}

/**
 * @param {string} name
 * @param {object} options npm's settings.
 * @returns {Promise<Listing>}
 */
async function listingOf(name, options) {
  try {
    const { versions = {}, "dist-tags": tags } = await load("pacote").packument(name, options);
    return { name, versions: Object.keys(versions), latest: tags?.latest };
  } catch (error) {
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (error);
    if (code === "E404") return { name, versions: [] };
    throw new ReleaseError(`the registry cannot be asked about ${name}: ${message}`);
  }
}
