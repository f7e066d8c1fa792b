import type { CallResponse, FunctionSpec, Value } from "@bowler-sdk/adpp";
import type { BowlerError } from "../../base/errors.js";
import type { Device } from "../../model/device.js";
import type { Query } from "./query.js";

/**
 * A checked call on its way to a provider. Exactly one of `succeed` and `fail` is called. None of
 * its methods runs a caller's code at once, so a queue may call them in the middle of its work.
 */
export interface PendingCall {
  readonly device: Device;
  readonly spec: FunctionSpec;
  readonly args: Readonly<Record<string, Value>>;
  /** By the monotonic clock. */
  readonly requestedAt: number;
  /** Why it may not go now, if so. It is asked again just before the call is sent. */
  objection(): BowlerError | undefined;
  /** Whether the gate cannot decide on it yet. Its dispatcher is resumed when the gate can. */
  mustWait(): boolean;
  noteSent(): void;
  /** The read that its caller waits for too, if any. It is asked for once, before `succeed`. */
  readBack(): Query | undefined;
  succeed(response: CallResponse): void;
  fail(error: BowlerError): void;
}

export function nameOf({ device, spec }: Pick<PendingCall, "device" | "spec">): string {
  return `${device.handle} ${spec.name}`;
}
