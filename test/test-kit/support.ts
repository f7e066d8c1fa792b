import { FakeProvider, startTestRuntime, type TestRuntimeOptions } from "bowler-sdk/testing";
import { onTestFinished } from "vitest";

const plugin = "@bowler-sdk/bowler-plugin-resource-standard";

export const ARM = {
  name: "arm",
  limbs: [{ name: "arm", links: [{ name: "base", dh: [{ a: 100 }], limits: [-90, 90] }] }],
  resources: [
    { name: "servo", plugin, type: "servo", attach: "arm/base", offset: 90 },
    { name: "motor", plugin, type: "analog_out" },
    { name: "bumper", plugin, type: "digital_in" },
  ],
};

export function fakeOven() {
  return new FakeProvider({
    oven: {
      signals: { temperature: { value: 20, unit: "C" }, power: 0, door: false, batches: 0n },
      functions: {
        set_power: {
          args: { value: { type: "double", min: 0, max: 100 } },
          run: ({ value }, signals) => (signals.power = value),
        },
        weigh: { category: "READ", results: { grams: "double" }, run: () => ({ grams: 5 }) },
      },
      safeState: (signals) => (signals.power = 0),
    },
  });
}

export async function start(options: TestRuntimeOptions) {
  const machine = await startTestRuntime(options);
  onTestFinished(() => machine.stop());
  const read = (handle: string, id = "value") => machine.state.signal(handle, id)?.value;
  return { machine, read };
}
