// Each run is a folder with `run.json`, `events.jsonl` and its recording.
import { createReadStream } from "node:fs";
import { appendFile, mkdir, readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { BowlerError, messageOf } from "../../base/errors.js";
import { writeFileAtomic } from "../../base/files/write-file-atomic.js";
import { parseExact, stringifyExact } from "../../base/json/exact-json.js";
import { isSliceSpent, nextTurn } from "../../base/turns.js";
import type { Run, RunEvent } from "../../model/runs.js";
import { ULID } from "./ulid.js";

const FORMAT_VERSION = 1n;
const RECORDING = "recording.mcap";

export class RunStore {
  readonly #folder: string;

  constructor(dataDir: string) {
    this.#folder = join(dataDir, "runs");
  }

  recordingOf(id: string): string {
    return this.#path(id, RECORDING);
  }

  /** Oldest first. One that cannot be read is passed to `warn` and left alone. */
  async load(warn: (text: string) => void): Promise<Run[]> {
    const runs: Run[] = [];
    for (const name of await this.#names()) {
      const file = this.#path(name, "run.json");
      try {
        const { version, run } = parseExact(await readFile(file, "utf8")) as {
          version: unknown;
          run: Run;
        };
        if (version !== FORMAT_VERSION) throw new Error(`it has format ${String(version)}`);
        runs.push({ ...run, recording: this.recordingOf(name) });
      } catch (error) {
        warn(`${file} is left out of the runs: ${messageOf(error)}`);
      }
    }
    return runs;
  }

  async save(run: Run): Promise<void> {
    const text = stringifyExact({ version: FORMAT_VERSION, run: { ...run, recording: undefined } });
    await writeFileAtomic(this.#path(run.id, "run.json"), `${text}\n`).catch(unavailable);
  }

  async append(event: RunEvent): Promise<void> {
    // The line break in front keeps this line whole after one that a full disk has cut short.
    await appendFile(this.#path(event.runId, "events.jsonl"), `\n${stringifyExact(event)}`).catch(
      unavailable,
    );
  }

  async events(id: string): Promise<RunEvent[]> {
    const events: RunEvent[] = [];
    const input = createReadStream(this.#path(id, "events.jsonl"));
    try {
      for await (const line of createInterface({ input })) {
        if (isSliceSpent()) await nextTurn();
        events.push(...parseEvent(line));
      }
    } catch {
      // A run whose first event could not be written has no journal.
    }
    // A note of the machine's may have been written after one that followed it.
    return events.sort((a, b) => a.sequence - b.sequence);
  }

  async lastEvent(id: string): Promise<RunEvent | undefined> {
    return (await this.events(id)).at(-1);
  }

  async #names(): Promise<string[]> {
    await mkdir(this.#folder, { recursive: true }).catch(unavailable);
    return (await readdir(this.#folder)).filter((name) => ULID.exec(name)?.index === 0).sort();
  }

  /** Only the id's ULID names the folder, since the rest is the runtime's name, which may be anything. */
  #path(id: string, file = ""): string {
    return join(this.#folder, ULID.exec(id)?.[0] ?? "", file);
  }
}

/** None for a line that was cut short. */
function parseEvent(line: string): RunEvent[] {
  try {
    return line === "" ? [] : [parseExact(line) as RunEvent];
  } catch {
    return [];
  }
}

function unavailable(cause: unknown): never {
  throw new BowlerError(
    "RUNS_UNAVAILABLE",
    `runs need a writable data folder: ${messageOf(cause)}`,
    { cause },
  );
}
