import type { Codec, Dialect, PinAbility } from "@bowler-sdk/plugins";

/** Numbers travel big-endian, as the Bowler host has always sent them. */
export function toBytes(value: number, length: number): Uint8Array {
  return Uint8Array.from({ length }, (_, index) => value >> (8 * (length - 1 - index)));
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The same need for every pin. */
export function each(ability: PinAbility): (count: number) => PinAbility[][] {
  return (count) => Array.from({ length: count }, () => [ability]);
}

/** A Pin or a PinGroup, followed by bytes that only our firmware reads. */
export function withOptions(
  pins: readonly number[],
  options: Iterable<number>,
): Codec["attachment"] {
  return pins.length === 1
    ? { type: 1, data: Uint8Array.of(...pins, ...options) }
    : { type: 2, data: Uint8Array.of(pins.length, ...pins, ...options) };
}

/** For a type whose bytes older firmware never defined: to guess them could move something. */
export function refuseLegacy(dialect: Dialect): void {
  if (dialect === "legacy") throw new Error("the older Bowler firmware defines no encoding for it");
}

/** The driver for the hardware layer, and the one for AVR firmware that has no such layer. */
export function drivers(name: string): Record<string, URL> {
  return { ...portableDriver(name), ...avrDriver(name) };
}

/** One driver for both, since it uses nothing that the first driver API lacks. */
export function sharedDriver(name: string): Record<string, URL> {
  const { portable } = portableDriver(name);
  return { portable, avr: portable };
}

export function portableDriver(name: string): { portable: URL } {
  return { portable: new URL(`assets/portable/${name}.c`, import.meta.url) };
}

export function avrDriver(name: string): { avr: URL } {
  return { avr: new URL(`assets/avr/${name}.c`, import.meta.url) };
}
