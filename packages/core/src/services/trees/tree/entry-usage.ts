import type { SourceLocation } from "../../../base/errors.js";
import type { Fault } from "../../../base/files/faults.js";
import { didYouMean } from "../../../base/files/nearest.js";
import type { Blackboard } from "../blackboard.js";

/** Each hint compares a key with all others on its blackboard, so their number is bounded. */
const MAX_HINTS = 20;

/** One entry, which several blackboards may know under different keys. */
interface Usage {
  readonly owner: Blackboard;
  readonly key: string;
  isWritten: boolean;
}

/** A place in a tree that names an entry. */
export interface EntryMention {
  readonly blackboard: Blackboard;
  readonly key: string;
  readonly location: SourceLocation;
}

/**
 * Notes which entries a tree reads and writes while it is being built, in order to find misspelt
 * keys. They would otherwise go unnoticed, since many ports take a default if their entry is empty.
 */
export class EntryUsage {
  readonly #usages = new Map<Blackboard, Map<string, Usage>>();
  readonly #reads: { usage: Usage; location: SourceLocation }[] = [];
  readonly #findings: Fault[] = [];
  #hasComputedKeys = false;
  #hints = 0;

  noteRead({ blackboard, key, location }: EntryMention): void {
    this.#reads.push({ usage: this.#usageOf(blackboard, key), location });
  }

  noteWrite(blackboard: Blackboard, key: string): void {
    this.#usageOf(blackboard, key).isWritten = true;
  }

  /** A node takes a key or a script from an entry, so it may use any entry at all. */
  noteComputedKey(): void {
    this.#hasComputedKeys = true;
  }

  /** Checks a port that a subtree is given. Call it once the subtree has been built. */
  checkSubtreePort(id: string, { blackboard, key, location }: EntryMention): void {
    const used = this.#usages.get(blackboard) ?? new Map<string, Usage>();
    if (used.has(key)) return;
    const message = `the subtree "${id}" does not use its port "${key}"${this.#hint(key, used.keys())}`;
    this.#findings.push({ message, location });
  }

  /** Call it once the whole tree has been built. */
  warnings(): Fault[] {
    if (this.#hasComputedKeys) return [];
    const unwritten = this.#reads.flatMap(({ usage: { owner, key, isWritten }, location }) => {
      if (isWritten) return [];
      const hint = this.#hint(key, this.#writtenKeys(owner));
      return [{ message: `nothing writes the entry "${key}"${hint}`, location }];
    });
    return [...this.#findings, ...unwritten];
  }

  #usageOf(blackboard: Blackboard, key: string): Usage {
    const usages = this.#usages.get(blackboard) ?? new Map<string, Usage>();
    this.#usages.set(blackboard, usages);
    const known = usages.get(key);
    if (known) return known;
    const next = blackboard.redirect(key);
    // The entry of a subtree's literal port has its value from the start.
    const usage = next
      ? this.#usageOf(...next)
      : { owner: blackboard, key, isWritten: blackboard.find(key)?.isLiteral === true };
    usages.set(key, usage);
    return usage;
  }

  *#writtenKeys(blackboard: Blackboard): Generator<string> {
    for (const [key, { isWritten }] of this.#usages.get(blackboard) ?? []) if (isWritten) yield key;
  }

  #hint(key: string, candidates: Iterable<string>): string {
    return this.#hints++ < MAX_HINTS ? didYouMean(key, candidates) : "";
  }
}
