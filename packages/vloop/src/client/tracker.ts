import { hasCode, VloopError } from "../errors.js";
import { sameShape } from "../map/format-map.js";
import type { Component, ParameterMap } from "../map/model.js";
import { parseMap } from "../map/parse-map.js";
import { openRegion, type Region } from "../memory/region.js";
import { Channel, type Observation } from "./channel.js";
import { QUEUE_START, type Checkpoint } from "./history.js";
import { ParameterTable } from "./parameter-table.js";
import type { Settings, TargetPhase, VloopEvent } from "./options.js";
import { defaultStateFile, StateFile } from "./state-file.js";

/** Markers must not overwrite the history that leads back to the saved checkpoint. */
const SAVE_EVERY_BYTES = 256 * 1024;

/** Follows a target through its phases and restarts, and keeps the parameter table up to date. */
export class Tracker {
  /** Counts the restarts that were noticed. */
  runs = 0;
  readonly #settings: Settings;
  readonly #stateFile: StateFile | undefined;
  #region: Region;
  /** Dropped when somebody else has moved our indices. */
  #channel: Channel | undefined;
  #table: ParameterTable | undefined;
  #checkpoint: Checkpoint = QUEUE_START;
  #configuredAt: number | undefined;
  #phase: TargetPhase = "unresponsive";
  #wasReset = false;
  /** Whether the command queue shows that nobody has set anything since the checkpoint. */
  #isUntouched = false;
  #lastMap: { readonly bytes: Buffer; readonly map: ParameterMap } | undefined;

  constructor(region: Region, settings: Settings) {
    this.#region = region;
    this.#settings = settings;
    const { stateFile = defaultStateFile(region.address) } = settings;
    this.#stateFile = stateFile === false ? undefined : new StateFile(stateFile);
    const saved = this.#stateFile?.load();
    if (!saved) return;
    this.#table = saved.table;
    this.#checkpoint = saved.checkpoint;
    this.#configuredAt = saved.configuredAt;
  }

  get phase(): TargetPhase {
    return this.#phase;
  }

  get table(): ParameterTable {
    if (this.#table) return this.#table;
    const problem = `the target answers, but ${this.#settings.memory} holds no map of it`;
    throw new VloopError("NO_MAP", `${problem}. Restart the target to make it send one`);
  }

  /** Whether the queues have changed in a way that we did not cause. It sends nothing. */
  get needsResync(): boolean {
    try {
      if (!this.#channel || this.#region.wasReplaced()) return true;
      this.#channel.guard();
      return this.#configuredAt !== undefined && this.#channel.mapIndex !== this.#configuredAt;
    } catch {
      return true;
    }
  }

  /** Returns the channel, once the table is known to describe the target now behind it. */
  async current(): Promise<Channel> {
    if (this.#channel && this.#phase === "configured" && !this.needsResync) return this.#channel;
    for (let attempt = 1; ; attempt++) {
      try {
        const channel = await this.#attach();
        await this.resync(channel);
        return channel;
      } catch (error) {
        this.noteFailure(error);
        // The three queues are reset one after another.
        if (!hasCode(error, "TARGET_RESTARTED") || attempt > 3) throw error;
      }
    }
  }

  /** Checks that the target still answers. */
  async probe(): Promise<void> {
    const channel = await this.current();
    if (this.#phase === "configured") await channel.mark();
    if (channel.bytesSince(this.#checkpoint) > SAVE_EVERY_BYTES) this.save();
  }

  /**
   * Reads the target's state again, and returns the components that dropped values they had
   * accepted.
   */
  async resync(channel: Channel): Promise<Component[]> {
    const observation = await channel.observe();
    const previous = this.#table;
    const map = observation.map ? this.#parse(observation.map) : this.table.map;
    const isNewRun = previous !== undefined && this.#isNewRun(channel, observation, map);
    const isNewTable = isNewRun || !previous;
    if (isNewTable) this.#table = new ParameterTable(map);
    const { table } = this;

    const refused = observation.kind === "fresh" ? table.observe(map) : [];
    if (observation.kind !== "fresh" && isNewTable && observation.map) this.#readLeftover(map);
    const isConfigured =
      observation.kind === "silent" ||
      (observation.kind === "blocked" && table.unset().length === 0);
    if (isConfigured) table.markUnknown(table.unset());
    const wasConfiguredAt = this.#configuredAt;
    this.#configuredAt = isConfigured ? channel.mapIndex : undefined;
    this.#wasReset = false;
    // This runs at every probe of an unconfigured target, so save only changes, to spare a flash
    // disk.
    if (isNewTable || table.hasChanges || this.#configuredAt !== wasConfiguredAt) this.save();

    this.#setPhase(isConfigured ? "configured" : "unconfigured");
    if (isNewRun) {
      this.runs++;
      this.emit({ type: "restart", mapChanged: !sameShape(previous.map, map) });
    }
    return refused;
  }

  /** Updates the phase after a failure, and drops the channel if it can no longer be used. */
  noteFailure(error: unknown): void {
    if (hasCode(error, "TARGET_RESTARTED")) this.#wasReset = true;
    if (hasCode(error, "TARGET_RESTARTED", "SECOND_WRITER")) {
      this.#channel = undefined;
    } else if (hasCode(error, "TARGET_UNRESPONSIVE", "MEMORY_UNAVAILABLE", "INVALID_MAP")) {
      this.#setPhase("unresponsive");
    }
  }

  /**
   * A failure is only reported, since a full disk must not hold back a command. The next load
   * detects an outdated file by its checkpoint.
   */
  save(): void {
    if (!this.#channel || !this.#table) return;
    try {
      const checkpoint = (this.#checkpoint = this.#channel.checkpoint());
      const saved = { table: this.#table, checkpoint, configuredAt: this.#configuredAt };
      this.#stateFile?.save(saved);
    } catch (error) {
      if (!(error instanceof VloopError)) throw error;
      this.emit({ type: "problem", error });
    }
  }

  emit(event: VloopEvent): void {
    // A listener that throws or calls back must not find a change half made.
    queueMicrotask(() => this.#settings.onEvent?.(event));
  }

  close(): Promise<void> {
    return this.#region.close();
  }

  async #attach(): Promise<Channel> {
    if (this.#region.wasReplaced()) {
      const old = this.#region;
      this.#region = await openRegion(this.#settings, "client");
      await old.close();
      this.#channel = undefined;
      this.#wasReset = true;
    }
    if (this.#channel) return this.#channel;
    const channel = new Channel(this.#region.memory, this.#settings);
    const names = channel.namesSince(this.#wasReset ? QUEUE_START : this.#checkpoint);
    this.#table?.markUnknown(this.#wasReset ? undefined : names);
    this.#isUntouched = names?.length === 0 || channel.namesSince(QUEUE_START)?.length === 0;
    return (this.#channel = channel);
  }

  #isNewRun(channel: Channel, { kind }: Observation, map: ParameterMap): boolean {
    if (this.#wasReset) return true;
    // A target never goes back to writing maps.
    if (this.#configuredAt !== undefined) {
      if (kind === "fresh" || channel.mapIndex !== this.#configuredAt) return true;
    }
    if (kind === "fresh") return this.table.isContradictedBy(map);
    return !sameShape(this.table.map, map);
  }

  /**
   * Reads the last map that a now configured target wrote. Any value may have changed since then,
   * unless the target started with every value set and no command has been sent.
   */
  #readLeftover(map: ParameterMap): void {
    this.table.observe(map);
    if (this.table.unset().length > 0 || !this.#isUntouched) this.table.markUnknown();
  }

  #parse(bytes: Buffer): ParameterMap {
    if (!this.#lastMap?.bytes.equals(bytes)) {
      this.#lastMap = { bytes: Buffer.from(bytes), map: parseMap(bytes.toString()) };
    }
    return this.#lastMap.map;
  }

  #setPhase(phase: TargetPhase): void {
    if (phase === this.#phase) return;
    this.#phase = phase;
    this.emit({ type: "phase", phase });
  }
}
