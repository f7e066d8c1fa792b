import { foresee, type ParameterValues, type VloopClient } from "@bowler-sdk/vloop";
import { codeOf } from "../../base/errors.js";
import { withStatus } from "./statuses.js";

/** After these the channel has recovered, so a second try is likely to get through. */
const PASSING_FAILURES = ["REPLIES_LOST", "SECOND_WRITER", "TARGET_RESTARTED"];
/** These concern the values of one component, so those of the others can still be sent. */
const REFUSALS = ["CHECK_FAILED", "COMMAND_REFUSED"];

/** What became of one component's part of the preset, unless it is known to be in effect. */
export type Shortfall = { readonly error: unknown } | { readonly unverified: string };
type Shortfalls = ReadonlyMap<string, Shortfall>;

/** The components are one machine, so each one's safe state is the whole preset, sent once. */
export class SafePreset {
  /** Read ahead, so that a stop needs no file. */
  values: ParameterValues = {};
  readonly #client: VloopClient;
  #sending: Promise<Shortfalls> | undefined;
  #isOwed = false;

  constructor(client: VloopClient) {
    this.#client = client;
  }

  /** Whether it was asked for and did not arrive, with no other call since. */
  get isOwed(): boolean {
    return this.#isOwed;
  }

  /** Its parameters that belong to the root, where no value ever takes effect. */
  get ineffective(): string[] {
    return this.#client.map.components
      .flatMap(({ isRoot, parameters }) => (isRoot ? parameters : []))
      .map(({ fullName }) => fullName)
      .filter((name) => Object.hasOwn(this.values, name));
  }

  /** Why the target would drop a part of it, given the values that it has now. */
  refusals(): string[] {
    return foresee(this.#client, this.values)
      .filter(({ isRefused }) => isRefused)
      .map(({ component, reason }) => `${component}: ${reason}`);
  }

  /** Resolves with the shortfalls by component, and rejects if the target cannot be reached. */
  send(): Promise<Shortfalls> {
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

  async #deliver(): Promise<Shortfalls> {
    const shortfalls = new Map<string, Shortfall>();
    const isRefused = (await this.#offer(this.values)) !== undefined;
    for (const [component, values] of this.#byComponent()) {
      const refusal = isRefused ? await this.#offer(values) : undefined;
      const shortfall = refusal ?? this.#doubt(values);
      if (shortfall) shortfalls.set(component, shortfall);
    }
    return shortfalls;
  }

  async #offer(values: ParameterValues, mayRetry = true): Promise<Shortfall | undefined> {
    try {
      await this.#client.setMany(values, { split: true });
      return undefined;
    } catch (error) {
      const code = codeOf(error) ?? "";
      if (REFUSALS.includes(code)) return { error };
      if (mayRetry && PASSING_FAILURES.includes(code)) return this.#offer(values, false);
      throw error;
    }
  }

  #doubt(values: ParameterValues): Shortfall | undefined {
    const client = this.#client;
    if (Object.keys(values).every((name) => client.state(name).status === "active"))
      return undefined;
    const [outlook] = foresee(client, values);
    return outlook && { unverified: `the target accepted the values, but ${outlook.reason}` };
  }

  /** In the preset's order. */
  #byComponent(): Map<string, ParameterValues> {
    const parts = new Map<string, ParameterValues>();
    for (const [fullName, value] of Object.entries(this.values)) {
      const name = this.#client.map.parameters.get(fullName)?.name ?? "";
      const component = fullName.slice(0, -name.length - 1);
      parts.set(component, { ...parts.get(component), [fullName]: value });
    }
    return parts;
  }
}
