// The choice of what goes to a provider next. docs/internals/architecture.md has the same table.

/** The kinds of request that take turns, in the order of their turns. */
const TURNS = ["call", "query", "poll"] as const;

export type Turn = (typeof TURNS)[number];

/**
 * `safe_function` calls a device's `safe_state`, and `safe_sequence` is one of the config's safe
 * calls, which keep their order. A `query` is a read that somebody waits for; a `poll` is not.
 */
export type RequestKind = "safe_function" | "safe_sequence" | Turn;

export type DispatchState = "closed" | "silent" | "making_safe" | "one_at_a_time" | "pipelined";

/** Everything that the choice depends on. */
export interface Traffic {
  /** `silent` from a timeout until the provider answers a probe. */
  readonly link: "open" | "silent" | "closed";
  /** Whether the provider lets a safe call overtake a running call. */
  readonly preempts: boolean;
  /** Whether it has proved fast enough for several reads at once. */
  readonly mayPipeline: boolean;
  /** How many reads it may then have. */
  readonly window: number;
  /** How many of each kind are ready to be sent. */
  readonly waiting: Readonly<Record<RequestKind, number>>;
  /** How many of each kind have been sent and not answered. */
  readonly sent: Readonly<Record<RequestKind, number>>;
  /** Which of the kinds that take turns went last. */
  readonly lastTurn: Turn;
}

export function stateOf({ link, waiting, sent, mayPipeline }: Traffic): DispatchState {
  if (link !== "open") return link;
  if (safeCallsIn(waiting) + safeCallsIn(sent) > 0) return "making_safe";
  return mayPipeline ? "pipelined" : "one_at_a_time";
}

/** The kind of request to send now, or undefined if everything must wait. */
export function nextRequest(traffic: Traffic): RequestKind | undefined {
  const { waiting, sent } = traffic;
  switch (stateOf(traffic)) {
    case "closed":
      return undefined;
    case "silent":
      // They wait in its pipe, in order, for the moment that it wakes.
      return firstSafeCall(traffic);
    case "making_safe":
      return traffic.preempts ? nextOvertaking(traffic) : nextSafeCallAlone(traffic);
    case "one_at_a_time":
      return sent.call + readsIn(sent) === 0 ? nextTurn(traffic) : undefined;
    case "pipelined":
      return waiting.call > 0 && sent.call === 0 ? "call" : nextRead(traffic);
  }
}

export function safeCallsIn(counts: Traffic["sent"]): number {
  return counts.safe_function + counts.safe_sequence;
}

export function readsIn(counts: Traffic["sent"]): number {
  return counts.query + counts.poll;
}

function firstSafeCall({ waiting }: Traffic): RequestKind | undefined {
  if (waiting.safe_function > 0) return "safe_function";
  return waiting.safe_sequence > 0 ? "safe_sequence" : undefined;
}

function nextOvertaking(traffic: Traffic): RequestKind | undefined {
  const { waiting, sent, mayPipeline } = traffic;
  if (waiting.safe_function > 0) return "safe_function";
  if (waiting.safe_sequence > 0 && sent.safe_sequence === 0) return "safe_sequence";
  return mayPipeline ? nextRead(traffic) : undefined;
}

function nextSafeCallAlone(traffic: Traffic): RequestKind | undefined {
  const { sent, mayPipeline } = traffic;
  // A call that is still running might otherwise drive its output after the safe one.
  if (sent.call + safeCallsIn(sent) > 0) return undefined;
  return mayPipeline || readsIn(sent) === 0 ? firstSafeCall(traffic) : undefined;
}

/** Taking turns keeps a flood of one kind from starving the others. */
function nextTurn({ waiting, lastTurn }: Traffic): Turn | undefined {
  const next = TURNS.indexOf(lastTurn) + 1;
  return [...TURNS.slice(next), ...TURNS.slice(0, next)].find((turn) => waiting[turn] > 0);
}

function nextRead({ waiting, sent, window }: Traffic): Turn | undefined {
  const room = window - readsIn(sent);
  if (waiting.query > 0 && room > 0) return "query";
  // One place stays free for the read that follows a call.
  return waiting.poll > 0 && room > 1 ? "poll" : undefined;
}
