// A name in the config can be checked only once the devices are known, long after the file was read.
import { messageOf, type SourceLocation } from "../../base/errors.js";
import { formatKeyPath, type KeyPath, type SourceDocument } from "../../base/files/document.js";
import { faultsError, type Fault } from "../../base/files/faults.js";

/** A fault at a key of the entry that `checkEntries` is checking. */
export class EntryFault extends Error {
  readonly path: KeyPath;

  constructor(path: KeyPath, message: string) {
    super(message);
    this.path = path;
  }
}

const documents = new WeakMap<object, SourceDocument>();

/** Remembers which document the entries of these lists came from. */
export function notePlaces(lists: readonly (readonly object[])[], document: SourceDocument): void {
  for (const entry of lists.flat()) documents.set(entry, document);
}

/**
 * Turns each entry of a section into what `check` makes of it.
 *
 * @throws `CONFIG_INVALID`, with the place of each entry's `EntryFault`.
 */
export function checkEntries<Entry extends object, Checked>(
  section: string,
  entries: readonly Entry[],
  check: (entry: Entry, index: number) => Checked,
): Checked[] {
  const faults: Fault[] = [];
  const checked: Checked[] = [];
  for (const [index, entry] of entries.entries()) {
    try {
      checked.push(check(entry, index));
    } catch (error) {
      if (!(error instanceof EntryFault)) throw error;
      faults.push({
        message: error.message,
        location: locate(entry, [section, index, ...error.path]),
      });
    }
  }
  if (faults.length > 0) throw faultsError("CONFIG_INVALID", faults);
  return checked;
}

/** What `work` returns. Whatever it throws becomes a fault of the key at `path`. */
export function atKey<T>(path: KeyPath, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new EntryFault(path, messageOf(error));
  }
}

function locate(entry: object, path: KeyPath): SourceLocation {
  return documents.get(entry)?.locate(path) ?? { file: "config", key: formatKeyPath(path) };
}
