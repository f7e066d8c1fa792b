import { FakeProvider, startTestRuntime } from "bowler-sdk/testing";
import { expect, test } from "vitest";
import type { Machine } from "../machine.js";

// Fakes take the place of both providers, so this test never reaches a real instrument.
test("the oven is switched off when it is too hot", { timeout: 60_000 }, async () => {
  const plc = new FakeProvider({
    oven: {
      signals: { temperature: 20, power: 0 },
      functions: {
        set_power: {
          args: { value: { type: "double", min: 0, max: 100 } },
          run: ({ value }, signals) => (signals.power = value),
        },
      },
      safeState: (signals) => (signals.power = 0),
    },
  });
  const bench = new FakeProvider({ psu: { signals: { volts: 0 } } });
  await using machine = await startTestRuntime<Machine>({
    config: "bowler.yaml",
    fakes: { plc, bench },
  });
  const power = () => machine.state.signal("plc/oven", "power")?.value;

  await machine.call("regulators/heat", "set_setpoint", { value: 100 });
  await machine.call("regulators/heat", "enable");
  await machine.advance(1000);
  expect(power()).toBe(100);

  plc.set("oven", "temperature", 85);
  await machine.advance(2000);
  expect(power()).toBe(0);
  expect(machine.state.signal("regulators/heat", "enabled")?.value).toBe(false);
});
