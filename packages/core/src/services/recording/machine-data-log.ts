import { resolve } from "node:path";
import { BowlerError } from "../../base/errors.js";
import type { OptionKeys } from "../../base/option-keys.js";
import { checkOptionKeys } from "../../base/option-keys.js";
import { BoundedStream } from "../../base/queues/bounded-stream.js";
import { sizeOf } from "../../base/queues/size-of.js";
import type { RuntimeConfig } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import type { Registry } from "../../runtime/registry/registry.js";
import type { Service } from "../service.js";
import { Downloads } from "./downloads.js";
import { EVENT_SOURCES } from "./feed.js";
import type { ExportOptions } from "./reading-types.js";
import type { Recorder, RecorderOptions, RecorderParts } from "./recorder.js";
import {
  CLOCK,
  CONTROL,
  DEVICES,
  GAP,
  matcher,
  TREE,
  VARIABLES,
  unmatched,
} from "./source-names.js";
import type {
  DataLog,
  Download,
  Losses,
  Recording,
  Sample,
  Source,
  WatchOptions,
} from "./types.js";
import type { VariableStore } from "./variable-store.js";

const WATCH_KEYS: OptionKeys<WatchOptions> = { sources: true, capacity: true, signal: true };

const signalsByInventory = new WeakMap<readonly Device[], readonly Source[]>();

function signalsOf(devices: readonly Device[]): readonly Source[] {
  const known = signalsByInventory.get(devices);
  if (known) return known;
  const sources: Source[] = [];
  for (const { handle, signals } of devices) {
    for (const { id, type, unit } of signals) sources.push({ name: `${handle}/${id}`, type, unit });
  }
  signalsByInventory.set(devices, sources);
  return sources;
}

interface DataLogOptions extends RecorderParts {
  readonly config: RuntimeConfig;
  readonly registry: Registry;
  readonly variables: VariableStore;
}

/** A machine's watchers and recordings, which all end with it. */
export class MachineDataLog implements DataLog, Service {
  readonly #options: DataLogOptions;
  readonly #streams = new Set<BoundedStream<Sample>>();
  readonly #recorders = new Map<string, Promise<Recorder>>();
  readonly #open = new Set<Recorder>();
  readonly #downloads = new Downloads();
  #droppedByClosed = 0;
  #isClosed = false;

  constructor(options: DataLogOptions) {
    this.#options = options;
  }

  sources(): Source[] {
    const { registry, config, variables } = this.#options;
    const structures = [
      DEVICES,
      CONTROL,
      ...(config.automation.enabled ? [TREE] : []),
      ...EVENT_SOURCES,
    ];
    const set = variables.samples(0).map(({ source, type }) => ({ name: source, type, unit: "" }));
    return signalsOf(registry.all()).concat(
      set,
      structures.map((name): Source => ({ name, type: "map", unit: "" })),
    );
  }

  watch(options: WatchOptions = {}): AsyncIterable<Sample> {
    checkOptionKeys("data.watch", options, WATCH_KEYS);
    const { sources, capacity = 65_536, signal } = options;
    this.#warnOfUnmatched(sources);
    const isWanted = matcher(sources);
    const stream = new BoundedStream<Sample>({
      capacity,
      signal,
      // The inventory is the registry's own, so a watcher holds no memory by it.
      bytesOf: ({ source, value }) => (source === DEVICES ? 0 : sizeOf(value)),
      keyOf: ({ source }) => source,
      gap: (missed, { time }) => ({ source: GAP, time, type: "int64", value: BigInt(missed) }),
      onEnd: () => {
        this.#streams.delete(stream);
        void attached.then((attachment) => attachment.detach());
      },
    });
    const attached = this.#options.feed.attach((sample) => {
      if (isWanted(sample.source)) stream.push(sample);
    });
    this.#streams.add(stream);
    if (this.#isClosed || signal?.aborted) stream.close();
    return stream;
  }

  async record(file: string): Promise<Recording> {
    const recorder = await this.open(file);
    await recorder.begin();
    return recorder;
  }

  /** Makes sure of the file, so that a start can fail for it before any hardware is touched. */
  open(file: string, options: RecorderOptions = {}): Promise<Recorder> {
    const path = resolve(file);
    if (this.#isClosed) throw new BowlerError("RUNTIME_STOPPED", "the runtime has been stopped");
    if (this.#recorders.has(path))
      throw new BowlerError("RECORDING_IN_USE", `${path} is already being recorded to`);
    const forget = (): void => void this.#recorders.delete(path);
    const opening = import("./recorder.js").then(({ Recorder }) =>
      Recorder.open(path, this.#options, options, forget),
    );
    this.#recorders.set(path, opening);
    opening.then((recorder) => this.#follow(recorder), forget);
    return opening;
  }

  losses(): Losses {
    const open = [...this.#open];
    return {
      dropped: open.reduce((sum, { dropped }) => sum + dropped, this.#droppedByClosed),
      isFailing: open.some(({ isFailing }) => isFailing),
    };
  }

  /** Exports a recording for a client. Of one that is under way, it has everything up to now. */
  download(
    file: string,
    options: ExportOptions,
    use: (download: Download) => Promise<void>,
  ): Promise<void> {
    return this.#downloads.run(file, this.#recorders.get(resolve(file)), options, use);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const stream of this.#streams) stream.finish();
    await Promise.allSettled(
      [...this.#recorders.values()].map(async (recorder) => (await recorder).close()),
    );
  }

  #follow(recorder: Recorder): void {
    this.#open.add(recorder);
    void recorder.exited.then(() => {
      this.#open.delete(recorder);
      this.#droppedByClosed += recorder.dropped;
    });
  }

  /** Only a warning, since a device may be added later. Variables always come later. */
  #warnOfUnmatched(patterns: readonly string[] = []): void {
    const checked = patterns.filter(
      (pattern) => !pattern.startsWith(VARIABLES) && pattern !== GAP && pattern !== CLOCK,
    );
    if (checked.length === 0 || this.#options.registry.all().length === 0) return;
    const names = this.sources().map(({ name }) => name);
    for (const text of unmatched(checked, names))
      this.#options.log.warn(`a watcher of the data log: ${text}`);
  }
}
