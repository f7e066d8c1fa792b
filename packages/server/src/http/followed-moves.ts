import { randomUUID } from "node:crypto";
import { BowlerError } from "@bowler-sdk/core";

/** A joint has one move at a time, so only a flood of requests comes near this. */
const MAX_UNDER_WAY = 1024;
const MAX_ENDED = 1024;
const MAX_WAITERS = 256;

interface Followed {
  readonly cancel: AbortController;
  /** Told when it ends. */
  readonly waiters: Set<() => void>;
  outcome?: PromiseSettledResult<unknown>;
}

/**
 * The moves that clients have started, each under a ticket. A limb's own ids will not do, since they
 * start again with its provider, and anybody could guess one.
 */
export class FollowedMoves {
  readonly #byTicket = new Map<string, Followed>();
  /** The oldest first. */
  readonly #ended: string[] = [];
  #underWay = 0;
  #waiters = 0;

  async add<Started extends { readonly arrival: Promise<unknown> }>(
    start: (signal: AbortSignal) => Promise<Started>,
  ): Promise<Started & { readonly ticket: string }> {
    if (this.#underWay >= MAX_UNDER_WAY)
      throw new BowlerError("UNAVAILABLE", `${MAX_UNDER_WAY} moves are under way already`);
    const followed: Followed = { cancel: new AbortController(), waiters: new Set() };
    this.#underWay++;
    const started = await start(followed.cancel.signal).catch((error: unknown) => {
      this.#underWay--;
      throw error;
    });
    const ticket = randomUUID();
    this.#byTicket.set(ticket, followed);
    void Promise.allSettled([started.arrival]).then(([outcome]) => {
      followed.outcome = outcome;
      for (const wake of followed.waiters) wake();
      this.#underWay--;
      if (this.#ended.push(ticket) > MAX_ENDED) this.#byTicket.delete(this.#ended.shift() ?? "");
    });
    return { ...started, ticket };
  }

  /** Brings the limb to rest, if the move is still under way. */
  cancel(ticket: string): void {
    this.#get(ticket).cancel.abort();
  }

  /** Waits for a move to end, until `signal` aborts. It throws why the move did not arrive. */
  async stateOf(ticket: string, signal?: AbortSignal): Promise<"moving" | "arrived"> {
    const followed = this.#get(ticket);
    if (!followed.outcome && signal && !signal.aborted) await this.#wait(followed, signal);
    const { outcome } = followed;
    if (outcome?.status === "rejected") throw outcome.reason;
    return outcome ? "arrived" : "moving";
  }

  async #wait({ waiters }: Followed, signal: AbortSignal): Promise<void> {
    if (this.#waiters >= MAX_WAITERS)
      throw new BowlerError("UNAVAILABLE", `too many clients: ${MAX_WAITERS} wait for a move`);
    this.#waiters++;
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        waiters.delete(wake);
        resolve();
      };
      waiters.add(wake);
      signal.addEventListener("abort", wake);
    });
    this.#waiters--;
  }

  #get(ticket: string): Followed {
    const followed = this.#byTicket.get(ticket);
    if (followed) return followed;
    const causes = "it ended long ago, or the machine has been restarted";
    throw new BowlerError("MOVE_NOT_FOUND", `no move has that ticket: ${causes}`);
  }
}
