// A configured target cannot be read back, so what is known of it is kept on disk.
import { createHash } from "node:crypto";
import {
  closeSync,
  constants,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { findParameter } from "../commands/validate.js";
import { hasCode, messageOf, VloopError } from "../errors.js";
import { parseExact } from "../json.js";
import { formatMap } from "../map/format-map.js";
import { formatValue } from "../map/format-value.js";
import type { ParameterMap } from "../map/model.js";
import { parseMap, readValue } from "../map/parse-map.js";
import type { Checkpoint } from "./history.js";
import { ParameterTable, type ParameterState, type ParameterStatus } from "./parameter-table.js";

const VERSION = 1;
/** Beyond this, the changes are folded into a new first line. */
const MOST_APPENDED_BYTES = 1024 * 1024;

export interface SavedState {
  readonly table: ParameterTable;
  /** The table accounts for every command up to here. */
  readonly checkpoint: Checkpoint;
  /** Where the map queue came to rest, if the target is configured. */
  readonly configuredAt: number | undefined;
}

interface Change {
  readonly checkpoint: Checkpoint;
  readonly configuredAt?: number;
  /** Values are JSON text, which keeps 64-bit integers whole. */
  readonly parameters: readonly (readonly [string, ParameterStatus, string | null])[];
}

interface Snapshot extends Change {
  readonly version: number;
  readonly map: string;
}

/**
 * Lines of JSON: a snapshot, then a change for each call. Lines that a crash loses do no harm, since
 * the commands after the last checkpoint can be found in the queue.
 */
export class StateFile {
  readonly #path: string;
  /** The table that the file's first line is about. */
  #table: ParameterTable | undefined;
  #appendedBytes = 0;

  constructor(path: string) {
    this.#path = path;
  }

  /** Undefined if there is no file, or if a power cut left it empty. */
  load(): SavedState | undefined {
    try {
      const text = readFileSync(this.#path, "utf8").replace(/\0.*/s, "");
      return text === "" ? undefined : parseSavedState(text);
    } catch (cause) {
      if (hasCode(cause, "ENOENT", "ENOTDIR")) return undefined;
      const problem = `cannot read the saved state ${this.#path}: ${messageOf(cause)}`;
      const hint = "Move it away to go on without the values in it";
      throw new VloopError("STATE_FILE_FAILED", `${problem}. ${hint}`, { cause });
    }
  }

  save(saved: SavedState): void {
    const { table } = saved;
    const canAppend = table === this.#table && this.#appendedBytes < MOST_APPENDED_BYTES;
    const changed = table.takeChanges();
    this.#table = undefined;
    try {
      if (!canAppend || !this.#append(toChange(saved, changed))) this.#replace(saved);
      this.#table = table;
    } catch (cause) {
      const problem = `cannot save the target's state in ${this.#path}: ${messageOf(cause)}`;
      throw new VloopError("STATE_FILE_FAILED", problem, { cause });
    }
  }

  #append(change: Change): boolean {
    const line = `${JSON.stringify(change)}\n`;
    let fd: number | undefined;
    try {
      fd = openSync(this.#path, constants.O_WRONLY | constants.O_APPEND);
      writeFileSync(fd, line);
      this.#appendedBytes += line.length;
      return true;
    } catch {
      return false;
    } finally {
      if (fd !== undefined) closeSync(fd);
    }
  }

  #replace(saved: SavedState): void {
    const { map } = saved.table;
    const all = toChange(saved, [...map.parameters.keys()]);
    const snapshot: Snapshot = { version: VERSION, map: formatMap(map), ...all };
    mkdirSync(dirname(this.#path), { recursive: true });
    writeFileSync(`${this.#path}.new`, `${JSON.stringify(snapshot)}\n`);
    renameSync(`${this.#path}.new`, this.#path);
    this.#appendedBytes = 0;
  }
}

function toChange(
  { table, checkpoint, configuredAt }: SavedState,
  names: readonly string[],
): Change {
  const parameters = names.map((name) => {
    const { status, value } = table.state(name);
    return [name, status, value === undefined ? null : formatValue(value)] as const;
  });
  return { checkpoint, configuredAt, parameters };
}

function parseSavedState(text: string): SavedState {
  const [first = "", ...rest] = text.split("\n");
  const snapshot = JSON.parse(first) as Snapshot;
  if (snapshot.version !== VERSION) {
    throw new Error(`it is of version ${snapshot.version}, and this release reads ${VERSION}`);
  }
  // What follows the last line end is nothing, or a line that was cut short.
  const changes = rest.slice(0, -1).map((line) => JSON.parse(line) as Change);
  const { checkpoint, configuredAt } = changes.at(-1) ?? snapshot;
  if (!Number.isInteger(checkpoint.index)) throw new Error("it has no checkpoint");
  const map = parseMap(snapshot.map);
  const states = [snapshot, ...changes].flatMap((change) => statesOf(change, map));
  return { table: new ParameterTable(map, states), checkpoint, configuredAt };
}

function statesOf({ parameters }: Change, map: ParameterMap): [string, ParameterState][] {
  return parameters.map(([name, status, json]) => {
    const data = json === null ? undefined : parseExact(json);
    return [name, { status, value: readValue(findParameter(map, name), data, [name]) }];
  });
}

/** The name depends only on the region, so that all of this user's programs share one file. */
export function defaultStateFile(address: string): string {
  const name = createHash("sha256").update(address).digest("hex").slice(0, 16);
  return resolve(process.env.BOWLER_HOME || join(dataFolder(), "bowler"), "vloop", `${name}.jsonl`);
}

function dataFolder(): string {
  const { platform, env } = process;
  if (platform === "darwin") return join(homedir(), "Library", "Application Support");
  if (platform === "win32") return env.LOCALAPPDATA || join(homedir(), "AppData", "Local");
  return env.XDG_DATA_HOME || join(homedir(), ".local", "share");
}
