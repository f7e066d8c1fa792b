import type { AdppClient, AdppError, DeviceDescription, DeviceInfo } from "@bowler-sdk/adpp";
import { BowlerError } from "../../base/errors.js";

/** Sends one request in its turn. */
export type Ask = <T>(send: (client: AdppClient) => Promise<T>) => Promise<T>;

/** Lists and describes a provider's devices. One that it refuses to describe is left out. */
export async function discover(
  ask: Ask,
  warn: (text: string) => void,
): Promise<DeviceDescription[]> {
  const listed = lastOfEach((await ask((client) => client.listDevices())).devices, ({ id }) => id);
  const refusals: string[] = [];

  async function describe({ id }: DeviceInfo): Promise<DeviceDescription[]> {
    try {
      const found = await ask((client) => client.describeDevice(id));
      const signals = lastOfEach(found.signals, (signal) => signal.id);
      return [
        { ...found, id, signals, functions: lastOfEach(found.functions, ({ name }) => name) },
      ];
    } catch (error) {
      if (!(error as AdppError).isStatus) throw error;
      refusals.push(`"${id}" could not be described: ${(error as AdppError).message}`);
      return [];
    }
  }

  const devices = (await Promise.all(listed.map(describe))).flat();
  if (devices.length === 0 && listed.length > 0) {
    throw new BowlerError("NO_DEVICES", `no device is left: ${refusals.slice(0, 5).join("; ")}`);
  }
  for (const refusal of refusals) warn(`device ${refusal}`);
  if (listed.length === 0) warn("it lists no devices");
  return devices;
}

function lastOfEach<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}
