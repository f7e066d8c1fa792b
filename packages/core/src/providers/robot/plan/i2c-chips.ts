// Sorts a robot's I2C resources into chips, and finds what keeps them from sharing the bus.
import { formatI2cAddress, type DeviceType } from "@bowler-sdk/plugins";
import { IDENTITY } from "@bowler-sdk/plugins/geometry";
import type { Fault } from "../../../base/files/faults.js";
import { BUS_MODEL, BUS_NAME, BUS_TYPE_NAME, busType, keptBytes } from "./i2c-bus.js";
import type { BoardResource, ChipResource, PlannedChip } from "./plan.js";

export function groupIntoChips(resources: readonly ChipResource[]): PlannedChip[] {
  const firsts = resources.filter(
    (resource) => resources.find(({ address }) => address === resource.address) === resource,
  );
  return firsts.map(({ type, address, description: { settings } }) => ({
    type,
    address,
    chipSettings: Object.fromEntries(
      Object.keys(type.chipSettings ?? {}).map((key) => [key, settings[key]]),
    ),
    resources: resources.filter((resource) => resource.address === address),
  }));
}

export function chipFaults(all: readonly ChipResource[], device: DeviceType | undefined): Fault[] {
  return all.flatMap((resource, index) => {
    const earlier = all.slice(0, index);
    const message =
      earlier.map((other) => clashOf(other, resource)).find(Boolean) ??
      (device && lackOfRoom(resource, earlier, device));
    return message === undefined ? [] : [{ message, location: resource.location }];
  });
}

/** What the board is told of, in place of the chips. */
export function busResources(
  all: readonly ChipResource[],
  device: DeviceType | undefined,
): BoardResource[] {
  const [first] = all;
  if (!first || !device?.i2c) return [];
  return [
    {
      name: BUS_NAME,
      description: { name: BUS_NAME, type: BUS_TYPE_NAME, settings: {}, pose: IDENTITY },
      type: busType(device.firmware),
      model: BUS_MODEL,
      pins: [device.i2c.data, device.i2c.clock],
      hasDriver: false,
      safe: undefined,
      frame: undefined,
      optional: all.every(({ optional }) => optional),
      location: first.location,
    },
  ];
}

function clashOf(first: ChipResource, second: ChipResource): string | undefined {
  if (first.address !== second.address) return overheard(first, second) ?? overheard(second, first);
  const both = `${first.name} and ${second.name}`;
  const at = formatI2cAddress(second.address);
  const [one, other] = [first.model.part, second.model.part];
  if (first.type !== second.type || one === undefined || other === undefined) {
    const movable = [second, first].find(({ type }) => type.addresses.length > 1);
    const advice = movable
      ? `; set ${movable.name}'s chip to another, and give that as address`
      : "";
    return `${both} are both at the I2C address ${at}${advice}`;
  }
  if (one === other) return `${both} are both on ${one} of the chip at ${at}`;
  const valuesOf = (key: string): unknown[] =>
    [first, second].map(({ description }) => description.settings[key]);
  const key = Object.keys(first.type.chipSettings ?? {}).find(
    (name) => new Set(valuesOf(name)).size > 1,
  );
  if (key === undefined) return undefined;
  return `${both} share the chip at ${at}, so they need the same ${key}, found ${valuesOf(key).join(" and ")}`;
}

function overheard(listener: ChipResource, other: ChipResource): string | undefined {
  if (!listener.type.alsoAnswers?.includes(other.address)) return undefined;
  return `${other.name} is at the I2C address ${formatI2cAddress(other.address)}, where the chip of ${listener.name} answers too`;
}

/** The first resource that does not fit takes the blame. */
function lackOfRoom(
  resource: ChipResource,
  earlier: readonly ChipResource[],
  { i2c, label }: DeviceType,
): string | undefined {
  const before = keptBytes(earlier.flatMap(({ safeWrites }) => safeWrites));
  const after = before + keptBytes(resource.safeWrites);
  if (!i2c || before > i2c.safeBytes || after <= i2c.safeBytes) return undefined;
  return `with ${resource.name}, the safe states of the I2C outputs need ${after} bytes, and the ${label} can keep ${i2c.safeBytes}`;
}
