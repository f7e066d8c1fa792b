import { steppedBoard, turning, type BoardType } from "./stepped-board.js";

type Pins = readonly [number, number];

/** On an Uno they span its three ports, and on a Mega both kinds of interrupt. */
const ENCODER_PINS: Record<BoardType, readonly Pins[]> = {
  uno: [
    [2, 3],
    [4, 8],
    [14, 15],
    [11, 16],
  ],
  mega: [
    [2, 3],
    [18, 50],
    [62, 63],
    [14, 15],
  ],
};
const SERVO_PINS = [5, 6, 7];
const PULSE_US = 1472;

export interface LoadFigures {
  readonly answered: number;
  readonly lostCounts: number;
  readonly faults: number;
  readonly worstPulseErrorUs: number;
}

/** Turns encoders beside three servos and a pinging sonar, while the host polls without a pause. */
export async function underEncoderLoad(
  type: BoardType,
  {
    encoders,
    perSecond,
    seconds,
    image,
  }: { encoders: number; perSecond: number; seconds: number; image?: URL },
): Promise<LoadFigures> {
  const wheels = ENCODER_PINS[type].slice(0, encoders);
  const { board, frames, pass, set, read } = await steppedBoard(
    type,
    {
      ...Object.fromEntries(wheels.map((pins, n) => [`wheel${n}`, { type: "encoder", pins }])),
      ...Object.fromEntries(SERVO_PINS.map((pin) => [`servo${pin}`, { type: "servo", pin }])),
      sonar: { type: "ultrasonic", pins: [12, 13] },
    },
    { image },
  );
  for (const pin of SERVO_PINS) await set(`servo${pin}`, 90);
  const echo = [true, false].map((high) => ({ pin: 13, high, atUs: high ? 400 : 3000 }));
  board.play({ onFallOf: 12, edges: echo });
  // Their speeds differ a little, so that edges meet in every way.
  const counts = wheels.map((_, n) => (n % 2 ? -1 : 1) * (perSecond * seconds + 4 * n));
  const edges = wheels.flatMap((pins, n) =>
    turning(pins, counts[n] ?? 0, Math.abs(counts[n] ?? 0) / seconds),
  );
  board.play({ edges });
  Object.assign(frames, { sent: 0, answered: 0 });
  await pass(1000 * seconds + 5, { flatOut: true });

  const widths = SERVO_PINS.flatMap((pin) =>
    board.trace(pin).edges.flatMap(({ high, atUs }, at, all) => {
      const end = all[at + 1];
      return high && end ? [end.atUs - atUs] : [];
    }),
  );
  if (widths.length < 45 * seconds * SERVO_PINS.length) throw new Error("servo pulses are missing");
  const readings = wheels.map((_, n) => read(`wheel${n}`));
  return {
    answered: frames.answered / frames.sent,
    lostCounts: readings.reduce(
      (sum, { value }, n) => sum + Math.abs(Number(value) - (counts[n] ?? 0)),
      0,
    ),
    faults: readings.filter(({ origin }) => origin).length,
    worstPulseErrorUs: Math.max(...widths.map((width) => Math.abs(width - PULSE_US))),
  };
}
