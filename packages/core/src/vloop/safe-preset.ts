import type { ParameterValues, VloopClient } from "@bowler-sdk/vloop";
import { codeOf } from "../errors.js";
import { withStatus } from "./statuses.js";

/** After these the channel has recovered, so a second try is likely to get through. */
const PASSING_FAILURES = ["REPLIES_LOST", "SECOND_WRITER", "TARGET_RESTARTED"];

/** The components are one machine, so each one's safe state is the whole preset, sent once. */
export class SafePreset {
  /** Read ahead, so that a stop needs no file. */
  values: ParameterValues = {};
  readonly #client: VloopClient;
  #sending: Promise<void> | undefined;
  #isOwed = false;

  constructor(client: VloopClient) {
    this.#client = client;
  }

  /** Whether it was asked for and did not arrive, with no other call since. */
  get isOwed(): boolean {
    return this.#isOwed;
  }

  send(): Promise<void> {
    if (this.#sending) return this.#sending;
    const sending = withStatus(() => this.#deliver());
    const settle = (isOwed: boolean) => (): void => {
      if (this.#sending !== sending) return;
      this.#sending = undefined;
      this.#isOwed = isOwed;
    };
    sending.then(settle(false), settle(true));
    return (this.#sending = sending);
  }

  /** Other values follow it, so the next stop must send it anew. */
  supersede(): void {
    this.#sending = undefined;
    this.#isOwed = false;
  }

  async #deliver(): Promise<void> {
    try {
      await this.#client.setMany(this.values, { split: true });
    } catch (error) {
      if (!PASSING_FAILURES.includes(codeOf(error) ?? "")) throw error;
      await this.#client.setMany(this.values, { split: true });
    }
  }
}
