import type { DeviceType } from "@bowler-sdk/plugins";
import type { ResourceSpec } from "../../../robot/file/schema.js";

/** The number of a pin that a robot file gives by its number or by what is printed on the board. */
export function pinNumberOf(pin: number | string, device: DeviceType): number | undefined {
  if (typeof pin === "number") return pin;
  const named = device.pins.find(({ name }) => name?.toLowerCase() === pin.toLowerCase());
  const number = named?.number ?? Number(/^(?:D|GPIO)?(\d+)$/i.exec(pin)?.[1]);
  return Number.isNaN(number) ? undefined : number;
}

/** Whether its pins are the data and then the clock of the board's I2C bus. */
export function hasBusPins({ pins = [] }: ResourceSpec, device: DeviceType | undefined): boolean {
  if (!device?.i2c) return false;
  const { data, clock } = device.i2c;
  return pins.map((pin) => pinNumberOf(pin, device)).join() === [data, clock].join();
}
