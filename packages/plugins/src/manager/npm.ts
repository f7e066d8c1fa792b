// npm's own libraries. They take most of a second to load, so each is required when it is used.
import { createRequire } from "node:module";
import { codeOf, messageOf, PluginError } from "../errors.js";

const require = createRequire(import.meta.url);

export type NpmOptions = Readonly<Record<string, unknown>>;

interface Pacote {
  packument(spec: string, options: NpmOptions): Promise<{ versions?: Record<string, unknown> }>;
  manifest(spec: string, options: NpmOptions): Promise<Record<string, unknown>>;
  tarball(spec: string, options: NpmOptions): Promise<Buffer & { resolved: string }>;
}

interface TreeNode {
  readonly packageName: string;
  readonly hasInstallScript: boolean;
  readonly isRoot: boolean;
}

type ArboristClass = new (options: NpmOptions) => {
  reify(options: NpmOptions): Promise<{ inventory: Map<string, TreeNode> }>;
  loadActual(): Promise<{ inventory: Map<string, TreeNode> }>;
  rebuild(options: NpmOptions): Promise<unknown>;
};

interface RegistryFetch {
  json(path: string, options: NpmOptions): Promise<unknown>;
}

type ConfigClass = new (options: NpmOptions) => {
  readonly flat: NpmOptions;
  load(): Promise<void>;
  isDefault(key: string): boolean;
};

export const npm = {
  pacote: (): Pacote => require("pacote") as Pacote,
  arborist: (): ArboristClass => require("@npmcli/arborist") as ArboristClass,
  registry: (): RegistryFetch => require("npm-registry-fetch") as RegistryFetch,
};

/** The user's registries, tokens and proxies, as npm would read them in `cwd`, with no scripts. */
export async function npmOptions(cwd: string, signal?: AbortSignal): Promise<NpmOptions> {
  const Config = require("@npmcli/config") as ConfigClass;
  const definitions = require("@npmcli/config/lib/definitions/index.js") as NpmOptions;
  // It writes its settings back to the environment that it is given.
  const env = { ...process.env };
  const config = new Config({ ...definitions, npmPath: import.meta.dirname, argv: [], cwd, env });
  await config.load();
  return {
    ...config.flat,
    // npm's own pauses would hold a start up for over a minute when the registry is down.
    ...(config.isDefault("fetch-retries") && { retry: { retries: 2, minTimeout: 200, factor: 2 } }),
    signal,
    npmBin: "npm",
    ignoreScripts: true,
    // For a Git source pacote runs `npm install`, scripts and all, whatever `ignoreScripts` says.
    npmInstallCmd: ["--version"],
    // With a remote's refs remembered, a branch that has moved is cloned and taken for its old commit.
    noGitRevCache: true,
    // A plugin's peer is the SDK, which it does not need at run time.
    legacyPeerDeps: true,
    installLinks: true,
    installStrategy: "hoisted",
    omit: [],
    audit: false,
    global: false,
    dryRun: false,
    packageLockOnly: false,
  };
}

const FAILURES: Partial<Record<string, readonly [code: string, advice: string]>> = {
  E404: ["PLUGIN_NOT_FOUND", "check the name, and the registry for its scope in .npmrc"],
  ENOENT: ["PLUGIN_NOT_FOUND", "check the path"],
  ETARGET: ["PLUGIN_VERSION_MISMATCH", "check the version"],
  E401: ["REGISTRY_REFUSED", "check the token in .npmrc, or run npm login"],
  E403: ["REGISTRY_REFUSED", "check the token in .npmrc, or run npm login"],
  EINTEGRITY: ["INTEGRITY_MISMATCH", "it is not the package that was published or locked"],
};

/** What a failure inside npm's libraries means to a user. `doing` completes "could not …". */
export function npmFailure(doing: string, cause: unknown, signal?: AbortSignal): unknown {
  if (signal?.aborted) return signal.reason;
  if (cause instanceof PluginError) return cause;
  const [code, advice] = FAILURES[codeOf(cause) ?? ""] ?? ["FETCH_FAILED"];
  const { stderr } = Object(cause) as { stderr?: unknown };
  const output = typeof stderr === "string" ? stderr.trim().slice(-500) : "";
  const message = [`could not ${doing}: ${messageOf(cause)}`, output, advice].filter(Boolean);
  return new PluginError(code, message.join("; ").replaceAll(/\/\/[^/@\s]+@/g, "//"), { cause });
}
