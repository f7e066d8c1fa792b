import { hostname } from "node:os";
import type { Msg, NatsConnection } from "@nats-io/transport-node";
import { pause, settlesWithin, systemClock, type Clock } from "../../base/clock.js";
import { BowlerError, messageOf } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import type { OptionKeys } from "../../base/option-keys.js";
import { checkOptionKeys } from "../../base/option-keys.js";
import type { NatsAddress } from "../../model/config/nats-entry.js";
import { splitHandle } from "../../model/device.js";
import { ask, connectNats, flushAndClose } from "../../runtime/nats/connect-nats.js";
import { decode, encode, reply, request } from "../../runtime/nats/protocol.js";
import { startMachine } from "../start-runtime.js";
import { checkBridgeOptions } from "./bridge-config.js";
import { ServedProvider } from "./served-provider.js";
import type { Bridge, BridgeOptions } from "./types.js";

/** The server keeps a subscription for minutes after a power cut, so silence must count as free. */
const RIVAL_WAIT_MS = 1000;
const RECONNECT_MS = 250;
const STOP_WAIT_MS = 500;

const BRIDGE_KEYS: OptionKeys<BridgeOptions> = {
  nats: true,
  command: true,
  timeoutMs: true,
  config: true,
  dataDir: true,
  log: true,
  onEvent: true,
  interaction: true,
  frozen: true,
  offline: true,
  signal: true,
};

type BySubject = ReadonlyMap<string, ServedProvider>;

export async function runBridge(options: BridgeOptions): Promise<Bridge> {
  checkOptionKeys("startBridge", options, BRIDGE_KEYS);
  const { loaded, address, timeoutMs, subjects } = await checkBridgeOptions(options);
  const clock = systemClock;
  const served: BySubject = new Map(
    [...subjects].map(([id, subject]) => [
      subject,
      new ServedProvider(id, subject, timeoutMs, clock),
    ]),
  );
  const call = async (
    handle: string,
    name: string,
    args: Readonly<Record<string, unknown>>,
  ): Promise<void> => {
    const [providerId = "", deviceId = ""] = splitHandle(handle) ?? [];
    await served.get(subjects.get(providerId) ?? "")?.callUpstream(deviceId, name, args);
  };

  // A second bridge is refused before it has touched any hardware.
  const first = await listen(address, served);
  const { runtime, machine } = await startMachine(loaded, options, { upstream: { call } }).catch(
    (error: unknown) => {
      void first.close();
      throw error;
    },
  );
  for (const provider of served.values()) provider.open(machine);

  const stopping = new AbortController();
  const connected = stayConnected(first, address, served, runtime, stopping.signal);
  runtime.attach({
    halt() {
      const reason = new BowlerError("LINK_LOST", "the bridge was stopped");
      for (const provider of served.values()) provider.close(reason);
      stopping.abort();
    },
    close: () => settlesWithin(clock, STOP_WAIT_MS, connected).then(() => undefined),
  });
  return {
    subjects: [...served.keys()],
    log: runtime.log,
    stopped: runtime.stopped,
    safety: () => runtime.safety(),
    stop: () => runtime.stop(),
  };
}

/** Connects and takes the subjects. It subscribes before it looks for a rival, so one of two must see the other. */
async function listen(address: NatsAddress, served: BySubject): Promise<NatsConnection> {
  const name = `a bridge (process ${process.pid} on ${hostname()})`;
  const nats = await connectNats(address, name);
  let isOurs = false;
  let denial: Error | undefined;

  function hear(message: Msg): void {
    const heard = decode(request, message.data);
    if (heard?.type === "claim")
      message.respond(encode({ type: "refused", code: "SUBJECT_IN_USE", message: name }));
    if (heard?.type === "attach" && isOurs)
      served.get(message.subject)?.admit(nats, message, heard);
  }

  try {
    for (const subject of served.keys()) {
      nats.subscribe(subject, {
        callback: (error, message) => (error ? void (denial = error) : hear(message)),
      });
    }
    await Promise.all([...served.keys()].map((subject) => checkUnclaimed(nats, subject)));
    if (denial) throw new BowlerError("NATS_UNAUTHORIZED", denial.message, { cause: denial });
  } catch (error) {
    void nats.close();
    throw error;
  }
  isOurs = true;
  return nats;
}

async function checkUnclaimed(nats: NatsConnection, subject: string): Promise<void> {
  const answer = await ask(nats, subject, { type: "claim" }, RIVAL_WAIT_MS);
  if (!answer) return;
  const rival = decode(reply, answer.data);
  const who = rival?.type === "refused" ? rival.message : "something else";
  throw new BowlerError(
    "SUBJECT_IN_USE",
    `${subject} is already served by ${who}; stop that, or choose another subject`,
  );
}

async function stayConnected(
  first: NatsConnection,
  address: NatsAddress,
  served: BySubject,
  { clock, log }: { readonly clock: Clock; readonly log: Log },
  signal: AbortSignal,
): Promise<void> {
  let nats: NatsConnection | undefined = first;
  let lastWarning = "";
  const leave = (): void => void flushAndClose(nats, clock);
  signal.addEventListener("abort", leave);
  for (;;) {
    if (nats) {
      await nats.closed();
      const reason = new BowlerError("LINK_LOST", "the connection to NATS was lost");
      for (const provider of served.values()) provider.dismiss(reason);
    }
    // At random, or two rivals that return together would refuse each other for ever.
    await pause(clock, RECONNECT_MS * (0.5 + Math.random()), signal);
    if (signal.aborted) return;
    nats = await listen(address, served).catch((error: unknown) => {
      if (messageOf(error) !== lastWarning)
        log.warn(`${(lastWarning = messageOf(error))}; trying again`);
      return undefined;
    });
    if (!nats) continue;
    lastWarning = "";
    log.info("connected to NATS again");
    if (signal.aborted as boolean) leave();
  }
}
