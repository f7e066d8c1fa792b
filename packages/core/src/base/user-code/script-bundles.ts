import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { compileScript } from "./compile-script.js";
import { Sources } from "./sources.js";

/** The compiled scripts of one robot file, kept until `close`. */
export class ScriptBundles {
  readonly #sources: Sources;
  readonly #urls = new Map<string, string>();
  #folder: string | undefined;

  constructor(signal?: AbortSignal) {
    this.#sources = new Sources({ signal });
  }

  /** The URL to import for a path or a Git URI. Await each before asking for the next. */
  async compile(script: string): Promise<string> {
    const known = this.#urls.get(script);
    if (known) return known;
    this.#folder ??= await mkdtemp(join(tmpdir(), "bowler-robot-"));
    const bundle = join(this.#folder, `${this.#urls.size}.mjs`);
    await compileScript(await this.#sources.locate(script), bundle, this.#sources);
    const url = pathToFileURL(bundle).href;
    this.#urls.set(script, url);
    return url;
  }

  async close(): Promise<void> {
    this.#sources.release();
    if (this.#folder) await rm(this.#folder, { recursive: true, force: true });
  }
}
