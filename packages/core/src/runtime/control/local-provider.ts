import type { Scalar } from "@bowler-sdk/adpp";
import type { Device } from "../../model/device.js";

export type LocalArguments = Readonly<Record<string, Scalar | undefined>>;

/** Answers the calls to devices that touch no hardware and live in the runtime, such as regulators. */
export interface LocalProvider {
  /** About how often its readings change, for a replay to poll them. */
  readonly pollIntervalMs: number;
  /** The call has passed the gate. A refusal is a `BowlerError`. */
  answer(device: Device, name: string, args: LocalArguments): Promise<void> | void;
}
