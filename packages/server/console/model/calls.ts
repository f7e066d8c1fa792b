// Calls, and the leases that this page holds for them.
import { signal } from "@preact/signals";
import { client, command, failureOf } from "./api.js";
import { logNote } from "./event-log.js";
import { leases, refreshMachine } from "./machine.js";
import { repeat } from "./repeat.js";
import type { ApiCallResult, ApiValue, Reply } from "./wire.js";

const LEASE_MS = 10_000;

interface Held {
  readonly token: string;
  readonly covers: readonly string[];
  readonly stopRenewing: () => void;
}

const held = signal<readonly Held[]>([]);

export function heldLease(handle: string): Held | undefined {
  return held.value.find(({ covers }) => covers.includes(handle));
}

export function call(
  handle: string,
  name: string,
  args: Readonly<Record<string, ApiValue | number>>,
): Promise<ApiCallResult> {
  return command((api) => api.call(handle, name, args, { lease: heldLease(handle)?.token }));
}

/** It is renewed while the page lives. After that it expires, which makes the device safe. */
export async function takeLease(device_handle: string): Promise<void> {
  const terms = { device_handle, holder: "console", duration_ms: LEASE_MS };
  const { lease } = await command((api) => api.post<Reply<"Lease">>("/v0/leases", terms));
  const { token, covers } = lease;
  const renewals = repeat(async () => {
    try {
      await client.peek().post("/v0/leases/renew", { token });
    } catch (error) {
      const { code, message } = failureOf(error);
      if (code === "NO_ANSWER") return;
      if (drop(token)) logNote(`The lease on ${device_handle} was lost: ${message}`, true);
    }
  }, LEASE_MS / 4);
  held.value = [...held.value, { token, covers, stopRenewing: renewals.stop }];
  leases.value = [...leases.value, lease];
}

export async function releaseLease({ token }: Held): Promise<void> {
  await command((api) => api.post("/v0/leases/release", { token }));
  drop(token);
  refreshMachine();
}

function drop(token: string): boolean {
  const lease = held.value.find((one) => one.token === token);
  lease?.stopRenewing();
  held.value = held.value.filter((one) => one !== lease);
  return lease !== undefined;
}
