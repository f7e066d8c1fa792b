import { AdppError, defineDevice } from "@bowler-sdk/adpp";
import { firstOrderLag, commonFields, perChannel, type Model } from "./model.js";

const AMBIENT_C = 23;
/** Where the temperature settles with 0, 1 or 2 relays on. */
const OPEN_LOOP_C = [AMBIENT_C, 68, 98];
const SECOND_PROBE_OFFSET_C = -1.5;
const TIME_CONSTANT_S = 6;

/** A heater with two relays and two thermocouples, which can also regulate itself. */
export function temperatureCard(id: string, initialC: number): Model {
  let temperatures = [initialC, initialC];
  let relays = [false, false];
  let mode = "open";
  let setpoint = 60;
  const fast = { pollHintHz: 2, staleAfterMs: 1500 };
  const slow = { pollHintHz: 0.5, staleAfterMs: 3000, default: false };

  const device = defineDevice({
    ...commonFields(id, "temp_control"),
    type: "sim.temp_control_card",
    label: "Sim Temp Control Card (2TC + 2Relay)",
    signals: {
      ...perChannel(2, (n, index) => [
        `tc${n}_temp`,
        {
          type: "double",
          name: `Thermocouple ${n}`,
          unit: "C",
          ...fast,
          read: () => temperatures[index],
        },
      ]),
      ...perChannel(2, (n, index) => [
        `relay${n}_state`,
        { type: "bool", name: `Relay ${n}`, ...fast, read: () => relays[index] },
      ]),
      control_mode: { type: "string", name: "Control mode", ...slow, read: () => mode },
      setpoint: { type: "double", name: "Setpoint", unit: "C", ...slow, read: () => setpoint },
    },
    functions: {
      set_mode: {
        description: "Drive the relays by hand (open) or by the setpoint (closed)",
        category: "CONFIG",
        idempotent: true,
        args: { mode: { type: "string", allowedValues: ["open", "closed"] } },
        run: (args) => (mode = args.mode),
      },
      set_setpoint: {
        description: "Set the temperature that closed mode aims for",
        category: "CONFIG",
        idempotent: true,
        args: { value: { type: "double", unit: "C", min: -50, max: 400 } },
        run: ({ value }) => (setpoint = value),
      },
      set_relay: {
        description: "Switch one heater relay, in open mode",
        idempotent: true,
        args: { relay_index: { type: "int64", min: 1, max: 2 }, state: { type: "bool" } },
        run({ relay_index, state }) {
          if (mode !== "open")
            throw new AdppError("FAILED_PRECONDITION", "relays can be set only in open mode");
          relays[Number(relay_index) - 1] = state;
        },
      },
    },
    safeState() {
      mode = "open";
      relays = [false, false];
    },
  });

  function step(seconds: number): void {
    const error = setpoint - (temperatures[0] ?? initialC);
    if (mode === "closed" && Math.abs(error) > 2) relays = [error > 2, error > 10];
    const target =
      mode === "closed" ? setpoint : (OPEN_LOOP_C[relays.filter(Boolean).length] ?? AMBIENT_C);
    temperatures = temperatures.map((value, index) =>
      firstOrderLag(value, target + index * SECOND_PROBE_OFFSET_C, seconds, TIME_CONSTANT_S),
    );
  }
  return { device, step };
}
