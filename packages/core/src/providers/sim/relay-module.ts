import { defineDevice, type FunctionDefinition } from "@bowler-sdk/adpp";
import { commonFields, perChannel, type Model } from "./model.js";

const CHANNELS = 4;

/** Four relays, each wired back to an input; the even inputs are inverted. */
export function relayModule(id: string): Model {
  const relays = new Array<boolean>(CHANNELS).fill(false);
  let inputs = [...relays];
  const timing = { pollHintHz: 1, staleAfterMs: 2000 };

  const setRelay = (index: number): FunctionDefinition<{ enabled: { type: "bool" } }> => ({
    description: `Switch relay ${index + 1}`,
    idempotent: true,
    args: { enabled: { type: "bool" } },
    run: ({ enabled }) => (relays[index] = enabled),
  });

  const device = defineDevice({
    ...commonFields(id, "relay_io"),
    type: "sim.relay_io_module",
    label: "Sim Relay/IO Module (4 Relay + 4 GPIO)",
    signals: {
      ...perChannel(CHANNELS, (n, index) => [
        `relay_ch${n}_state`,
        { type: "bool", name: `Relay ${n}`, ...timing, read: () => relays[index] },
      ]),
      ...perChannel(CHANNELS, (n, index) => [
        `gpio_input_${n}`,
        { type: "bool", name: `Input ${n}`, ...timing, read: () => inputs[index] },
      ]),
    },
    functions: Object.fromEntries(
      relays.map((_, index) => [`set_relay_ch${index + 1}`, setRelay(index)]),
    ),
    safeState: () => relays.fill(false),
  });

  function step(): void {
    inputs = relays.map((isOn, index) => (index % 2 === 0 ? isOn : !isOn));
  }
  return { device, step };
}
