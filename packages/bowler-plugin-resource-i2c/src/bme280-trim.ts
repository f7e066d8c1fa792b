// Each BME280 is calibrated at the factory. The names and the formulas are those of its datasheet.

export type Raw = Readonly<Record<"temperature" | "pressure" | "humidity", number>>;

export type Trim = Readonly<
  Record<
    `T${1 | 2 | 3}` | `P${1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9}` | `H${1 | 2 | 3 | 4 | 5 | 6}`,
    number
  >
>;

/** `first` has the registers from 0x88 on, and `second` those from 0xE1 on. */
export function parseTrim(first: DataView, second: DataView): Trim {
  const word = (index: number): number => first.getInt16(2 * index, true);
  const nibbles = second.getUint8(4);
  return {
    T1: first.getUint16(0, true),
    T2: word(1),
    T3: word(2),
    P1: first.getUint16(6, true),
    P2: word(4),
    P3: word(5),
    P4: word(6),
    P5: word(7),
    P6: word(8),
    P7: word(9),
    P8: word(10),
    P9: word(11),
    H1: first.getUint8(25),
    H2: second.getInt16(0, true),
    H3: second.getUint8(2),
    H4: second.getInt8(3) * 16 + (nibbles & 0x0f),
    H5: second.getInt8(5) * 16 + (nibbles >> 4),
    H6: second.getInt8(6),
  };
}

/** In °C, Pa and %. */
export function compensate(raw: Raw, trim: Trim): Raw {
  const d = raw.temperature / 2 ** 14 - trim.T1 / 2 ** 10;
  const fine = d * trim.T2 + (d * d * trim.T3) / 64;
  return {
    temperature: fine / 5120,
    pressure: pressureOf(raw.pressure, fine, trim),
    humidity: humidityOf(raw.humidity, fine, trim),
  };
}

function pressureOf(raw: number, fine: number, trim: Trim): number {
  const { P1, P2, P3, P4, P5, P6, P7, P8, P9 } = trim;
  const v = fine / 2 - 64_000;
  const offset = (v * v * P6) / 2 ** 17 + (v * P5) / 2 + P4 * 2 ** 16;
  const gain = P1 * (1 + ((P3 * v * v) / 2 ** 19 + P2 * v) / 2 ** 34);
  const q = (6250 * (2 ** 20 - raw - offset / 2 ** 12)) / gain;
  return q + ((P9 * q * q) / 2 ** 31 + (P8 * q) / 2 ** 15 + P7) / 16;
}

function humidityOf(raw: number, fine: number, { H1, H2, H3, H4, H5, H6 }: Trim): number {
  const w = fine - 76_800;
  const k = 1 + (H3 * w) / 2 ** 26;
  const gain = (H2 / 2 ** 16) * k * (1 + (H6 * w * k) / 2 ** 26);
  const x = (raw - 64 * H4 - (H5 * w) / 2 ** 14) * gain;
  return Math.min(Math.max(x * (1 - (H1 * x) / 2 ** 19), 0), 100);
}
