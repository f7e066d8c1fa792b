import { deferred, type Deferred } from "../../base/deferred.js";
import { BowlerError } from "../../base/errors.js";
import type { CallResult } from "../../model/control.js";
import { cancelled } from "../../services/limbs/move-errors.js";
import type { TreeStep } from "../../services/trees/tree-step.js";

/** A replayed tree that does not ask for the recorded moves must not fill the memory with them. */
const MAX_KEPT = 256;

type Answer = Extract<TreeStep, { step: "answer" }>;

/** A move that the recorded tree has made, or the replayed one, or both. */
interface Pairing {
  readonly handle: string;
  readonly answer: Deferred<Answer>;
  recordedId?: number;
  isReplayed?: boolean;
}

/** Ends each move of a replayed tree when, and as, the recorded tree's move of that limb ended. */
export class RecordedMoves {
  /** In order. Either tree may be a little ahead of the other. */
  readonly #pairings = new Set<Pairing>();
  readonly #unanswered = new Map<number, Pairing>();

  apply(step: TreeStep): void {
    if (step.step === "call" && step.untilArrival) {
      const pairing = this.#next(step.handle, ({ recordedId }) => recordedId === undefined);
      pairing.recordedId = step.id;
      this.#unanswered.set(step.id, pairing);
    }
    if (step.step === "answer") {
      const pairing = this.#unanswered.get(step.id);
      this.#unanswered.delete(step.id);
      pairing?.answer.resolve(step);
    }
    if (step.step === "resume")
      for (const pairing of this.#pairings) if (!pairing.isReplayed) this.#pairings.delete(pairing);
  }

  /** The outcome of the limb's next recorded move. */
  async next(handle: string, signal: AbortSignal): Promise<CallResult> {
    const pairing = this.#next(handle, ({ isReplayed }) => !isReplayed);
    pairing.isReplayed = true;
    const halt = (): void => pairing.answer.reject(cancelled({ handle }, signal));
    signal.addEventListener("abort", halt);
    try {
      const { result, error } = await pairing.answer.promise;
      if (result) return result;
      throw new BowlerError(error?.code ?? "INTERNAL", error?.message ?? "");
    } finally {
      signal.removeEventListener("abort", halt);
      this.#pairings.delete(pairing);
    }
  }

  #next(handle: string, isFree: (pairing: Pairing) => boolean): Pairing {
    for (const pairing of this.#pairings)
      if (pairing.handle === handle && isFree(pairing)) return pairing;
    const [oldest] = this.#pairings;
    if (oldest && this.#pairings.size >= MAX_KEPT) this.#pairings.delete(oldest);
    const pairing = { handle, answer: deferred<Answer>() };
    this.#pairings.add(pairing);
    return pairing;
  }
}
