import { signal } from "@preact/signals";
import { client, type Failure, failureOf } from "./api.js";
import { refreshMachine } from "./machine.js";
import type { ApiStopReport } from "./wire.js";

export type StopOutcome =
  | { readonly state: "sent" }
  | { readonly state: "answered"; readonly report: ApiStopReport }
  | { readonly state: "failed"; readonly failure: Failure };

/** What came of this page's latest stop. */
export const stopOutcome = signal<StopOutcome>();
/** Counts the stops, so that whatever waits to be sent can tell that one came between. */
export const stopCount = signal(0);

/** It is sent whatever the page believes of the link or of the latch. */
export async function emergencyStop(): Promise<void> {
  const number = ++stopCount.value;
  stopOutcome.value = { state: "sent" };
  const outcome = await client
    .peek()
    .emergencyStop("asked for in the console")
    .then(
      (report): StopOutcome => ({ state: "answered", report }),
      (error: unknown): StopOutcome => ({ state: "failed", failure: failureOf(error) }),
    );
  if (number === stopCount.peek()) stopOutcome.value = outcome;
  refreshMachine();
}
