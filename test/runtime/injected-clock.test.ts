import { VirtualClock } from "bowler-sdk/testing";
import { expect, it } from "vitest";
import { bridge, natsServer, remoteEntry, server } from "../nats/rig.js";
import { fakeProvider } from "../support/fake.js";
import { runMachine, stall } from "../support/machine.js";
import { describeWith } from "../support/needs.js";

const TIMEOUT_MS = 3000;

async function withRelayOn() {
  const clock = new VirtualClock();
  const config = {
    runtime: { heartbeat_timeout_ms: TIMEOUT_MS },
    providers: [{ id: "sim", builtin: "sim" }],
  };
  const machine = await runMachine([], config, { clock });
  const { runtime } = machine;
  await runtime.call("sim/relayio0", "set_relay_ch1", { enabled: true });
  /** As the provider has it now, since a call reads its device again. */
  const relay = async () => {
    await runtime.call("sim/relayio0", "set_relay_ch2", { enabled: false });
    return runtime.state.signal("sim/relayio0", "relay_ch1_state").value;
  };
  return { ...machine, clock, relay };
}

it("a provider keeps its outputs while a virtual clock stands still, until the runtime stalls", async () => {
  const { runtime, relay } = await withRelayOn();
  const began = performance.now();
  while (performance.now() - began < 1.5 * TIMEOUT_MS) expect(await relay()).toBe(true);
  expect(runtime.safety().disarmed).toEqual([]);

  stall(TIMEOUT_MS + 100);
  await expect.poll(() => runtime.safety().disarmed).toContain("sim/relayio0");
  expect(await relay()).toBe(false);
});

it("a lapse of the heartbeat is measured on the injected clock", async () => {
  const { runtime, clock, relay } = await withRelayOn();
  clock.jumpTo(clock.now() + TIMEOUT_MS - 1);
  expect(await relay()).toBe(true);
  clock.jumpTo(clock.now() + TIMEOUT_MS + 1);
  expect(runtime.safety().disarmed).toContain("sim/relayio0");
  expect(await relay()).toBe(false);
});

describeWith([natsServer], "a link to a bridge", () => {
  it("times out on the injected clock", async () => {
    const [{ url }, fake, clock] = [await server(), fakeProvider("p"), new VirtualClock()];
    await bridge(url, fake, {}, { timeoutMs: 60_000 });
    const { runtime, status } = await runMachine([], { providers: [remoteEntry(url)] }, { clock });
    await runtime.call("far/motor", "set_speed", { rpm: 5 });
    fake.forget();
    clock.jumpTo(clock.now() + 60_001);
    await expect.poll(() => status("far").lastError?.code).toBe("LINK_LOST");
    await expect.poll(() => fake.ran()).toEqual(["motor.safe_state()"]);
  });
});
