import type { MoveRecord } from "../../../model/moves.js";
import type { Joint } from "./joint.js";

/** Whoever waits for a move reads these every few milliseconds, and must find it still there. */
const KEPT_ENDINGS = 64;

export type Ending = Omit<MoveRecord, "id">;

export interface OpenMove {
  readonly id: number;
  readonly joints: readonly Joint[];
  /** Set once it is being braked, and will not arrive. */
  stopReason?: string;
}

/** One limb's moves: those under way, and how the latest others ended. */
export class MoveLog {
  readonly #open = new Set<OpenMove>();
  readonly #ended: MoveRecord[] = [];
  #latest: MoveRecord = { id: 0, state: "stopped" };

  get open(): OpenMove[] {
    return [...this.#open];
  }

  /** The move that began last. */
  get latest(): MoveRecord {
    return this.#latest;
  }

  get records(): MoveRecord[] {
    return [...this.#ended, ...this.open.map(({ id }) => ({ id, state: "moving" as const }))];
  }

  /** Supersedes every move that has one of these joints. */
  begin(joints: readonly Joint[]): OpenMove {
    const move = { id: this.#latest.id + 1, joints };
    for (const other of this.#open) {
      const taken = other.joints.find((joint) => joints.includes(joint));
      if (!taken) continue;
      this.end(other, {
        state: "superseded",
        reason: `move ${move.id} took over ${taken.link.name}`,
      });
    }
    this.#open.add(move);
    this.#latest = { id: move.id, state: "moving" };
    return move;
  }

  end(move: OpenMove, ending: Ending): void {
    const record = { id: move.id, ...ending };
    this.#open.delete(move);
    if (this.#ended.push(record) > KEPT_ENDINGS) this.#ended.shift();
    if (move.id === this.#latest.id) this.#latest = record;
  }
}
