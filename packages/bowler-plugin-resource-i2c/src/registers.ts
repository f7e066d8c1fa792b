import type { I2cChip } from "@bowler-sdk/plugins";

const POLL_MS = 2;
const MAX_POLLS = 50;

export function addressesFrom(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** For a chip whose registers have 16 bits, the high byte first. */
export function writeWord(chip: I2cChip, register: number, word: number): Promise<void> {
  return chip.write([register, word >> 8, word & 0xff]);
}

export async function readWord(chip: I2cChip, register: number): Promise<number> {
  return (await chip.read(register, 2)).getUint16(0);
}

export function signed(word: number): number {
  return (word << 16) >> 16;
}

/** Asks again and again until `ask` gives true. `what` completes "it does not …". */
export async function waitFor(
  chip: I2cChip,
  what: string,
  ask: () => Promise<boolean>,
): Promise<void> {
  for (let poll = 0; poll < MAX_POLLS; poll++) {
    if (await ask()) return;
    await chip.wait(POLL_MS);
  }
  throw new Error(`it does not ${what}`);
}
