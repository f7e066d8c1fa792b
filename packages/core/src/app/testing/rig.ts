import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { tempFolder } from "../../../../../test/support/files.js";
import { VirtualClock } from "../../base/virtual-clock.js";
import { loadConfig } from "../../model/config/load-config.js";
import { connectInMemory } from "../replay/memory-connection.js";
import { startMachine } from "../start-runtime.js";
import { ScriptedProvider, type DeviceScript } from "./scripted-provider.js";

export const POLL_MS = 100;
const IDLE_TREE =
  '<root BTCPP_format="4"><BehaviorTree ID="Main"><AlwaysSuccess/></BehaviorTree></root>';

/** Time passes only when a test says so. */
class TestClock extends VirtualClock {
  #stalledMs = 0;

  override now() {
    return super.now() + this.#stalledMs;
  }

  async pass(ms: number) {
    await setImmediate();
    await this.advance(ms);
  }

  /** Time passes while nothing runs, not even a timer. */
  stall(ms: number) {
    this.#stalledMs += ms;
  }
}

/** The `automation` section of a machine with modes. */
export function modes(settings = {}) {
  const behavior_tree = join(tempFolder({ "tree.xml": IDLE_TREE }), "tree.xml");
  return { automation: { enabled: true, behavior_tree, ...settings } };
}

/** A whole machine on a test clock. Its one provider, `p`, runs in this process. */
export async function startRig(
  devices: Record<string, DeviceScript> | ScriptedProvider = { a: {} },
  config = {},
  options = {},
) {
  const provider = devices instanceof ScriptedProvider ? devices : new ScriptedProvider(devices);
  const clock = new TestClock({ epochMs: 1_800_000_000_001 });
  const [log, events] = [[], []];
  const { runtime, machine } = await startMachine(
    await loadConfig({
      providers: [{ id: "p", builtin: "sim", timeout_ms: 30_000 }],
      polling: { interval_ms: POLL_MS },
      ...config,
    }),
    {
      clock,
      dataDir: tempFolder(),
      log: ({ level, message }) => log.push(`${level}: ${message}`),
      onEvent: (event) => events.push(event),
      ...options,
    },
    { connect: async () => connectInMemory(provider.handlers) },
  );
  onTestFinished(async () => {
    provider.holding.clear();
    for (let count = 0; count < 10; count++) provider.finish();
    await runtime.stop();
  });
  return {
    runtime,
    machine,
    provider,
    clock,
    log,
    atStart: provider.take(),
    eventsOf: (type: string) => events.filter((event) => event.type === type),
    /** `ok`, or the code of the failure. */
    call: (device: string, name: string, args = {}, origin = {}) =>
      codeOf(machine.router.call(`p/${device}`, name, args, { source: "operator", ...origin })),
    /** Makes a device fail its reads, or read well again, and lets a poll find that out. */
    async setLost(device: string, isLost: boolean) {
      if (isLost) provider.failing.set(device, "UNAVAILABLE");
      else provider.failing.delete(device);
      await clock.pass(POLL_MS);
    },
  };
}

export function codeOf(work: Promise<unknown>): Promise<string> {
  return work.then(
    () => "ok",
    (error) => error.code,
  );
}
