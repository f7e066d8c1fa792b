import type { AdppClient, AdppError } from "@bowler-sdk/adpp";

/** A request that changes nothing: a read, a health check or a step of discovery. */
export interface Query<T = unknown> {
  send(client: AdppClient): Promise<T>;
  succeed(answer: T): void;
  fail(error: AdppError): void;
}
