import { npm, ReleaseError } from "./programs.mjs";

/**
 * What a registry has of one package.
 * @typedef {{ name: string, versions: string[], latest?: string }} Listing
 */

/** The registry of a release, reached through npm so that the user's tokens and proxies apply. */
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

  /** @returns {Promise<Listing[]>} */
  look() {
    return Promise.all(this.#names.map((name) => this.#view(name)));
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

  /**
   * @param {string} name
   * @returns {Promise<Listing>}
   */
  async #view(name) {
    try {
      // npm would look up the version under the release's own tag, which may not exist yet.
      const fields = ["versions", "dist-tags", "--tag=latest", "--json"];
      const listed = JSON.parse(await npm(["view", name, ...fields, ...this.#flags]));
      return { name, versions: [listed.versions].flat(), latest: listed["dist-tags"].latest };
    } catch (error) {
      const isUnknown = error instanceof ReleaseError && error.output.includes('"E404"');
      if (isUnknown) return { name, versions: [] };
      throw error;
    }
  }
}
