import { describeFound } from "../../base/files/describe-issue.js";
import { convert, type DataType, type TreeValue, typeOf } from "./values.js";

/** One named value. It keeps the type that it was first given. */
export class Entry {
  readonly key: string;
  type: DataType | undefined;
  value: TreeValue | undefined;
  /** Rises with every write, even of the same value. */
  updates = 0;
  /**
   * Whether it was set from a subtree's attribute. It is then text, which scripts may also use as a
   * number.
   */
  isLiteral = false;

  constructor(key: string) {
    this.key = key;
  }

  write(value: TreeValue): void {
    // Ports of any type may share a string entry, so it keeps whatever they write.
    const type = this.type === undefined || this.type === "string" ? typeOf(value) : this.type;
    const converted = convert(value, type);
    if (converted === undefined) {
      throw new Error(
        `the entry "${this.key}" is of type ${type}, and cannot hold ${describeFound(value)}`,
      );
    }
    this.type = this.isLiteral ? type : (this.type ?? type);
    this.value = converted;
    this.isLiteral = false;
    this.updates++;
  }
}

/** How a subtree's blackboard reaches its parent's. */
export interface Remapping {
  readonly parent: Blackboard;
  readonly keys: ReadonlyMap<string, string>;
  readonly auto: boolean;
}

/** The entries of one tree or subtree instance. */
export class Blackboard {
  readonly #entries = new Map<string, Entry>();
  readonly #remapping: Remapping | undefined;
  readonly #root: Blackboard;

  constructor(remapping?: Remapping) {
    this.#remapping = remapping;
    this.#root = remapping ? remapping.parent.#root : this;
  }

  find(key: string): Entry | undefined {
    const [owner, name] = this.#resolve(key);
    return owner.#entries.get(name);
  }

  /**
   * The entry with that key. If there is none, an empty one is created on the blackboard that owns
   * the key.
   */
  entry(key: string): Entry {
    const [owner, name] = this.#resolve(key);
    return owner.#entries.get(name) ?? owner.#add(name);
  }

  /** Gives this blackboard an entry of its own, whatever the remapping says. */
  setLiteral(key: string, text: string): void {
    const entry = this.#add(key);
    entry.write(text);
    entry.isLiteral = true;
  }

  unset(key: string): void {
    this.#entries.delete(key);
  }

  /** The entries of its own that have a value. */
  values(): Record<string, TreeValue> {
    return Object.fromEntries(
      [...this.#entries].flatMap(([key, { value }]) => (value === undefined ? [] : [[key, value]])),
    );
  }

  /** The same, without those that a subtree's attributes gave. */
  written(): Record<string, TreeValue> {
    const all = Object.entries(this.values());
    return Object.fromEntries(all.filter(([key]) => !this.#entries.get(key)?.isLiteral));
  }

  /** Gives an entry of its own a value from `written`. False if the entry is now of another type. */
  restore(key: string, value: TreeValue): boolean {
    if (this.redirect(key)) return false;
    const entry = this.entry(key);
    const fits = [undefined, "string", typeOf(value)].includes(entry.type);
    if (fits) entry.write(value);
    return fits;
  }

  /** The blackboard and the key that `key` refers on to. Undefined if the entry belongs here. */
  redirect(key: string): [Blackboard, key: string] | undefined {
    if (key.startsWith("@")) return [this.#root, key.replace(/^@+/, "")];
    if (!this.#remapping || this.#entries.has(key)) return undefined;
    const { parent, keys, auto } = this.#remapping;
    const outer = keys.get(key) ?? (auto && !key.startsWith("_") ? key : undefined);
    return outer === undefined ? undefined : [parent, outer];
  }

  #add(key: string): Entry {
    const entry = new Entry(key);
    this.#entries.set(key, entry);
    return entry;
  }

  #resolve(key: string): [owner: Blackboard, key: string] {
    const next = this.redirect(key);
    return next ? next[0].#resolve(next[1]) : [this, key];
  }
}

/** The key that an attribute such as `{speed}` names, or undefined for a literal. */
export function referenceIn(text: string, port: string): string | undefined {
  const trimmed = text.trim();
  if (trimmed === "=" || trimmed === "{=}") return port;
  return /^\{(.+)\}$/s.exec(trimmed)?.[1];
}
