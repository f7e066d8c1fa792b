import { defineDevice } from "@bowler-sdk/adpp";
import { firstOrderLag, commonFields, perChannel, type Model } from "./model.js";

const TIME_CONSTANT_S = 0.8;

/** Two DC motors whose speed follows their duty. */
export function motorController(id: string, maxRpm: number): Model {
  const duties = [0, 0];
  let speeds = [0, 0];
  const fast = { pollHintHz: 5, staleAfterMs: 800 };
  const slow = { pollHintHz: 2, staleAfterMs: 1500, default: false };

  const device = defineDevice({
    ...commonFields(id, "motor_control"),
    type: "sim.dual_dc_motor",
    label: "Sim Dual DC Motor Controller",
    signals: {
      ...perChannel(2, (n, index) => [
        `motor${n}_speed`,
        {
          type: "double",
          name: `Motor ${n} speed`,
          unit: "rpm",
          ...fast,
          read: () => speeds[index],
        },
      ]),
      ...perChannel(2, (n, index) => [
        `motor${n}_duty`,
        { type: "double", name: `Motor ${n} duty`, ...slow, read: () => duties[index] },
      ]),
    },
    functions: {
      set_motor_duty: {
        id: 10,
        description: "Set the share of full power for one motor",
        idempotent: true,
        args: {
          motor_index: { type: "int64", min: 1, max: 2 },
          duty: { type: "double", min: 0, max: 1 },
        },
        run: ({ motor_index, duty }) => (duties[Number(motor_index) - 1] = duty),
      },
    },
    safeState: () => duties.fill(0),
  });

  function step(seconds: number): void {
    speeds = speeds.map((speed, index) =>
      firstOrderLag(speed, (duties[index] ?? 0) * maxRpm, seconds, TIME_CONSTANT_S),
    );
  }
  return { device, step };
}
