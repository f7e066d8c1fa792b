import type { AdppClient, AdppError } from "@bowler-sdk/adpp";

const PROBES = 2;
/** With a short `timeout_ms`, one slow call would otherwise outlast every probe. */
const MIN_PROBE_MS = 1500;

/** How long a provider stays silent after a timeout before it counts as hung. */
export function silenceLimitMs(timeoutMs: number): number {
  return PROBES * Math.max(timeoutMs, MIN_PROBE_MS);
}

/** Whether a provider that let a request time out still answers. Any status is an answer. */
export async function answersProbe(client: AdppClient, timeoutMs: number): Promise<boolean> {
  const options = { timeoutMs: silenceLimitMs(timeoutMs) / PROBES };
  for (let probe = 0; probe < PROBES; probe++) {
    try {
      await client.listDevices(options);
      return true;
    } catch (error) {
      if ((error as AdppError).isStatus) return true;
    }
  }
  return false;
}
