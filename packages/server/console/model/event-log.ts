import { signal } from "@preact/signals";
import { type Description, describeEvent } from "./describe-event.js";
import type { ApiEvent } from "./wire.js";

const MAX_ENTRIES = 1000;

export interface Entry extends Description {
  readonly id: number;
  readonly kind: string;
  /** Milliseconds since the Unix epoch. */
  readonly at: number;
  /** How many in a row it stands for. */
  readonly count: number;
}

/** Newest first. */
export const entries = signal<readonly Entry[]>([]);
let nextId = 0;

export function logEvent(event: ApiEvent): void {
  const description = describeEvent(event);
  if (description) add(event.event, Number(event.data.timestamp_ms), description);
}

/** For what the page itself has noticed. */
export function logNote(text: string, isTrouble: boolean): void {
  add("console", Date.now(), { text, isTrouble });
}

function add(kind: string, at: number, description: Description): void {
  const known = entries.peek();
  const [last] = known;
  const { text, topic = text } = description;
  const repeats = last?.kind === kind && (last.topic ?? last.text) === topic;
  const entry = { ...description, id: nextId++, kind, at, count: repeats ? last.count + 1 : 1 };
  entries.value = [entry, ...known.slice(repeats ? 1 : 0, MAX_ENTRIES - 1)];
}
