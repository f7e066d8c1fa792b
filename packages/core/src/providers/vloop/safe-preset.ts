import { foresee, type ParameterValues, type VloopClient } from "@bowler-sdk/vloop";
import { codeOf } from "../../base/errors.js";
import { withStatus } from "./statuses.js";

/** After these the channel has recovered, so a second try is likely to get through. */
const TRANSIENT_FAILURES = ["REPLIES_LOST", "SECOND_WRITER", "TARGET_RESTARTED"];
/** These concern the values of one component, so those of the others can still be sent. */
const REFUSALS = ["CHECK_FAILED", "COMMAND_REFUSED"];

/** Why one component's part of the preset is not known to be in effect. */
export type PresetProblem = { readonly error: unknown } | { readonly unverified: string };
type PresetProblems = ReadonlyMap<string, PresetProblem>;

/**
 * Sends the safe preset. The components form one machine, so making any of them safe sends the
 * whole preset, and calls that overlap share one sending.
 */
export class SafePreset {
  /** The preset's values. They are read in advance, so that a stop does not wait for a file. */
  values: ParameterValues = {};
  readonly #client: VloopClient;
  #sending: Promise<PresetProblems> | undefined;
  #needsResend = false;

  constructor(client: VloopClient) {
    this.#client = client;
  }

  /** Whether the last attempt to send it failed, and no other values have been sent since. */
  get needsResend(): boolean {
    return this.#needsResend;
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

  /** Resolves to the problems by component. Rejects if the target cannot be reached. */
  send(): Promise<PresetProblems> {
    if (this.#sending) return this.#sending;
    const sending = withStatus(() => this.#deliver());
    const settle = (needsResend: boolean) => (): void => {
      if (this.#sending !== sending) return;
      this.#sending = undefined;
      this.#needsResend = needsResend;
    };
    sending.then(settle(false), settle(true));
    return (this.#sending = sending);
  }

  /** Call it when other values are sent, so that the next stop sends the preset again. */
  supersede(): void {
    this.#sending = undefined;
    this.#needsResend = false;
  }

  async #deliver(): Promise<PresetProblems> {
    const problems = new Map<string, PresetProblem>();
    const isRefused = (await this.#trySend(this.values)) !== undefined;
    for (const [component, values] of this.#byComponent()) {
      const refusal = isRefused ? await this.#trySend(values) : undefined;
      const problem = refusal ?? this.#checkInEffect(values);
      if (problem) problems.set(component, problem);
    }
    return problems;
  }

  async #trySend(values: ParameterValues, mayRetry = true): Promise<PresetProblem | undefined> {
    try {
      await this.#client.setMany(values, { split: true });
      return undefined;
    } catch (error) {
      const code = codeOf(error) ?? "";
      if (REFUSALS.includes(code)) return { error };
      if (mayRetry && TRANSIENT_FAILURES.includes(code)) return this.#trySend(values, false);
      throw error;
    }
  }

  #checkInEffect(values: ParameterValues): PresetProblem | undefined {
    const client = this.#client;
    if (Object.keys(values).every((name) => client.state(name).status === "active"))
      return undefined;
    const [prediction] = foresee(client, values);
    return prediction && { unverified: `the target accepted the values, but ${prediction.reason}` };
  }

  /** The preset's values by component, in the preset's order. */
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
