import { BowlerError, codeOf, messageOf } from "../../base/errors.js";
import { valueAt } from "../../base/files/document.js";
import { formatFault, type Fault } from "../../base/files/faults.js";
import { stringifyExact } from "../../base/json/exact-json.js";
import { loadConfig, type LoadedConfig } from "../../model/config/load-config.js";
import type { ProviderConfig, RuntimeConfig } from "../../model/config/types.js";
import { splitHandle, type Device } from "../../model/device.js";
import type { Machine } from "../../runtime/machine.js";
import { chainHandles } from "../../runtime/safety/stop-chain-rules.js";
import type { ConfiguredScripts } from "../../services/scripts/named-scripts.js";
import type { LoadedTree, TreeAutomation } from "../../services/trees/tree-automation.js";
import { checkEntry } from "../checks/check-entry.js";
import { checkProviders } from "../checks/check-providers.js";
import { changedKeys, providerChanges, type ProviderChanges } from "./config-changes.js";
import { digestFiles, type FileDigests } from "./file-digests.js";
import { ProviderSwap } from "./provider-swap.js";
import type { ReloadOptions, ReloadReport } from "./types.js";

/** What a reload reads and changes of the running machine. */
export interface Reloadable {
  config: RuntimeConfig;
  fileDigests: FileDigests;
  readonly services: {
    readonly namedScripts: ConfiguredScripts;
    readonly signals: {
      beforeStart(config: RuntimeConfig): Promise<void>;
      prepare(config: RuntimeConfig, devices: readonly Device[]): Promise<() => void>;
    };
  };
  readonly automation: TreeAutomation | undefined;
  startProviders(entries: readonly ProviderConfig[]): Promise<void>;
  endForReload(id: string): Promise<void>;
}

/** Puts a changed config in force. If it throws, the earlier one still is. */
export async function reload(
  runtime: Reloadable,
  machine: Machine,
  options: ReloadOptions,
): Promise<ReloadReport> {
  const source = options.config ?? machine.loaded.file;
  if (machine.connect && !machine.test) throw refusal("this is a replay");
  if (source === undefined)
    throw refusal("this machine was not started from a file, so there is none to read again");
  const read = await loadConfig(source);
  const loaded = machine.test?.adapt(read) ?? read;
  const digests = await digestFiles(loaded.config.providers);
  return new Reload(runtime, machine, { ...loaded, digests }, options).run();
}

class Reload {
  readonly #runtime: Reloadable;
  readonly #machine: Machine;
  readonly #loaded: LoadedConfig & { readonly digests: FileDigests };
  readonly #keys: ReturnType<typeof changedKeys>;
  readonly #providers: ProviderChanges;
  readonly #restartTree: boolean;
  readonly #warnings: string[];

  constructor(
    runtime: Reloadable,
    machine: Machine,
    loaded: LoadedConfig & { readonly digests: FileDigests },
    options: ReloadOptions,
  ) {
    // One that a failed reload could not bring back is started like a new one.
    const running = runtime.config.providers.filter(({ id }) => machine.host.find(id));
    this.#runtime = runtime;
    this.#machine = machine;
    this.#loaded = loaded;
    this.#keys = changedKeys(runtime.config, loaded.config);
    this.#providers = providerChanges(
      { providers: running, digests: runtime.fileDigests },
      { providers: loaded.config.providers, digests: loaded.digests },
    );
    this.#restartTree = options.restartTree === true;
    this.#warnings = loaded.warnings.map(formatFault);
  }

  get #config(): RuntimeConfig {
    return this.#loaded.config;
  }

  /** The entries that a provider is to be started from. */
  get #starting(): ProviderConfig[] {
    const { added, changed } = this.#providers;
    return [...added, ...changed.map(({ to }) => to)];
  }

  async run(): Promise<ReloadReport> {
    const { services, automation } = this.#runtime;
    const config = this.#config;
    await this.#checkWithoutDevices();
    const tree = await this.#loadTree();

    const swap = new ProviderSwap(this.#providers, {
      start: (entries) => this.#runtime.startProviders(entries),
      remove: (id) => this.#runtime.endForReload(id),
    });
    const { cache } = this.#machine;
    // The work under way goes on, and must not take a restarted count for the old one.
    const forgetOrigins = cache.expectOrigins(cache.origins());
    let release = (): void => undefined;
    try {
      await swap.startAdded();
      if (swap.endsAny) {
        await this.#checkNamesBeforehand();
        // Its calls to a provider that is away would end in FAULT.
        release = automation?.suspend() ?? release;
        await swap.replaceTheRest();
      }
      const applySignals = await services.signals.prepare(config, this.#machine.registry.all());
      // Time has passed, so what depends on the machine's progress is checked again.
      const applyTree = automation && this.#prepareTree(automation, tree);
      applySignals();
      applyTree?.();
    } catch (error) {
      throw withOutcomes(error, await swap.undo());
    } finally {
      forgetOrigins();
      release();
    }
    this.#runtime.config = config;
    this.#runtime.fileDigests = this.#loaded.digests;
    await services.namedScripts.apply(config.scripts);
    return this.#report(tree !== undefined);
  }

  async #checkWithoutDevices(): Promise<void> {
    const { services } = this.#runtime;
    const { added, changed, removed } = this.#providers;
    const { fixed } = this.#keys;
    if (fixed.length > 0) throw refusal(`a change of ${fixed.join(", ")} needs a restart`);
    const chain = chainHandles(this.#config.safety.stop_chain).map(
      (handle) => splitHandle(handle)?.[0],
    );
    const ofChain = [...removed, ...changed.map(({ to }) => to)].find(({ id }) =>
      chain.includes(id),
    );
    if (ofChain)
      throw refusal(`${ofChain.id} reports the stop chain, so a change of it needs a restart`);
    const taken = added.find(({ id }) => this.#machine.host.find(id));
    if (taken)
      throw refusal(`the id ${taken.id} belongs to a provider that is not from the runtime file`);
    await checkProviders(this.#starting);
    const { file = "config", baseDir } = this.#loaded;
    for (const entry of this.#starting) {
      const key = `providers[${this.#config.providers.indexOf(entry)}]`;
      this.#warnings.push(...(await checkEntry(entry, baseDir, { file, key })).map(formatFault));
    }
    services.namedScripts.check(this.#config.scripts);
    await services.signals.beforeStart(this.#config);
  }

  /** Undefined if the tree stays as it is. */
  async #loadTree(): Promise<(() => LoadedTree) | undefined> {
    const { automation } = this.#runtime;
    if (!automation) return undefined;
    const { readTree } = await import("../../services/trees/tree/read-tree.js");
    const source = await readTree(this.#config.automation.behavior_tree ?? "");
    const isSame = source.digest === automation.tree.digest && source.file === automation.tree.file;
    const build = isSame && !this.#restartTree ? undefined : () => automation.build(source);
    this.#checkTree(automation, build);
    // A restart has no progress to try on it, but the tree must be valid all the same.
    if (this.#restartTree) build?.();
    return build;
  }

  /** It tries a tree of its own, since what is restored into one cannot be taken out again. */
  #checkTree(automation: TreeAutomation, build: (() => LoadedTree) | undefined): void {
    automation.parameters.checkRedeclaration(this.#config.automation.parameters);
    if (!build || this.#restartTree) return;
    const { progress } = build().tree.memory.restore(automation.progress().memory);
    if (progress.length === 0) return;
    throw refusal(
      `the new tree has no place for what is under way: ${progress.join(", ")}. ` +
        "Keep the names on the way to that step, or restart the tree",
    );
  }

  #prepareTree(automation: TreeAutomation, build: (() => LoadedTree) | undefined): () => void {
    const config = this.#config.automation;
    this.#checkTree(automation, build);
    const next = build?.();
    return () => {
      const forgotten = automation.replace(config, next, { keepsProgress: !this.#restartTree });
      if (forgotten.length > 0)
        this.#warnings.push(`the new tree has no place for ${forgotten.join(", ")}`);
      if (!next) return;
      automation.checkAgainst(this.#machine.registry.all());
      this.#warnings.push(...automation.tree.warnings.map(formatFault));
    };
  }

  /**
   * Finds a wrong name before any provider is ended. What a provider that is yet to start will offer
   * is unknown, so a name that leads to one is judged afterwards.
   */
  async #checkNamesBeforehand(): Promise<void> {
    const { services } = this.#runtime;
    const { removed } = this.#providers;
    const stays = ({ providerId }: Device): boolean => !removed.some(({ id }) => id === providerId);
    const mayYetPass = ({ location }: Fault): boolean => {
      const [, section = "", index] = /^(\w+)\[(\d+)\]/.exec(location.key ?? "") ?? [];
      const entry = stringifyExact(valueAt(this.#config, [section, Number(index)]) ?? null);
      return this.#starting.some(({ id }) => entry.includes(`"${id}/`));
    };
    try {
      await services.signals.prepare(this.#config, this.#machine.registry.all().filter(stays));
    } catch (error) {
      const faults = (error as Partial<BowlerError>).details?.faults as Fault[] | undefined;
      if (!faults?.every(mayYetPass)) throw error;
    }
  }

  #report(hasNewTree: boolean): ReloadReport {
    const { log, events } = this.#machine;
    const { added, changed, removed } = this.#providers;
    const changes = [
      ...(hasNewTree ? [this.#restartTree ? "the tree was restarted" : "the tree"] : []),
      ...this.#keys.reloadable,
      ...added.map(({ id }) => `provider ${id} was added`),
      ...changed.map(({ to }) => `provider ${to.id} was restarted`),
      ...removed.map(({ id }) => `provider ${id} was removed`),
    ];
    log.info(`the runtime file was reloaded: ${changes.join("; ") || "nothing has changed"}`);
    if (changes.length > 0)
      events.emit("reload", { changes, treeDigest: this.#runtime.automation?.tree.digest });
    return { changes, warnings: this.#warnings };
  }
}

function refusal(problem: string): BowlerError {
  return new BowlerError("RELOAD_REFUSED", problem);
}

function withOutcomes(error: unknown, outcomes: readonly string[]): unknown {
  if (outcomes.length === 0) return error;
  const message = `${messageOf(error)}\nThe earlier runtime file is still in force; ${outcomes.join("; ")}`;
  return new BowlerError(codeOf(error) ?? "INTERNAL", message, { cause: error });
}
