import { every, type Clock } from "../../base/clock.js";
import type { Log } from "../../base/log.js";
import { send, type Endpoint } from "./endpoint.js";

/** Requests `endpoint` now and at every interval. Returns the function that ends this. */
export function startHeartbeat(
  name: string,
  endpoint: Endpoint,
  intervalMs: number,
  { clock, log }: { readonly clock: Clock; readonly log: Log },
): () => void {
  const ended = new AbortController();
  let isSending = false;
  let isFailing = false;
  const beat = async (): Promise<void> => {
    if (isSending) return;
    isSending = true;
    const failure = await send(endpoint, undefined, ended.signal);
    isSending = false;
    if (ended.signal.aborted || isFailing === (failure !== undefined)) return;
    isFailing = failure !== undefined;
    if (failure) log.warn(`${name}: the heartbeat does not arrive: ${failure.reason}`);
    else log.info(`${name}: the heartbeat arrives again`);
  };
  const cancel = every(clock, intervalMs, () => void beat());
  void beat();
  return () => {
    cancel();
    ended.abort();
  };
}
