// Which drivers a robot's firmware needs, and which of a board's types serve its resources.
import { createHash } from "node:crypto";
import { loadPlugin } from "@bowler-sdk/plugins";
import type { FirmwareDriver, FirmwareGenerator, ResourceType } from "@bowler-sdk/plugins";
import { BUNDLED_GROUP } from "../../../model/plugins/bundled-plugins.js";
import { BUS_TYPE_NAME, busType } from "../plan/i2c-bus.js";
import type { BoardResource, RobotPlan } from "../plan/plan.js";
import { findLocalPlugin } from "../plan/robot-plugins.js";
import { readDriverSource, type Form } from "./driver-source.js";
import { PROTOCOL_VERSION } from "./protocol.js";
import type { Capabilities, SupportedType } from "./rpc/operations.js";

/** The protocol fixes the meaning of the ids up to this. */
export const LAST_STANDARD_ID = 11;
/** This driver is large, and few robots need it. */
const IMU_ID = 255;
const STANDARD_PLUGIN = "standard";
/** How many ids a driver may have in place of its type's. */
const OTHER_IDS = 8;

/** The firmware drivers that are available for one board. */
export interface Drivers {
  /** The driver of each of the robot's resources whose type has one. */
  readonly of: ReadonlyMap<BoardResource, FirmwareDriver>;
  /** The standard drivers that the robot does not use, so that rewiring needs no flash. */
  readonly spare: readonly FirmwareDriver[];
}

export async function collectDrivers(plan: RobotPlan): Promise<Drivers> {
  const generator = plan.device?.firmware;
  const of = new Map<BoardResource, FirmwareDriver>();
  if (!generator) return { of, spare: [] };
  const types = await loadStandardTypes();
  if (generator.i2cDriver !== undefined) types.push([BUS_TYPE_NAME, busType(generator)]);
  const standard = await Promise.all(
    types.map(([name, type]) => driverOf(type, { name, plugin: STANDARD_PLUGIN }, generator)),
  );
  const isStandard = ({ source }: FirmwareDriver): boolean =>
    standard.some((driver) => driver?.source === source);

  const wanted: [BoardResource, FirmwareDriver][] = [];
  for (const resource of plan.boardResources) {
    const spec = plan.spec.resources.find(({ name }) => name === resource.name);
    const names = { name: resource.description.type, plugin: JSON.stringify(spec?.plugin ?? "") };
    const driver = await driverOf(buildableTypeOf(resource, types), names, generator);
    if (driver)
      wanted.push([resource, isStandard(driver) ? { ...driver, plugin: STANDARD_PLUGIN } : driver]);
  }
  const table = new DriverTable();
  // The order decides who keeps a contested id, so it must not be that of the robot file.
  const rank = (driver: FirmwareDriver): string => `${Number(!isStandard(driver))}${driver.source}`;
  wanted.sort(([, a], [, b]) => (rank(a) < rank(b) ? -1 : 1));
  for (const [resource, driver] of wanted) of.set(resource, table.add(driver));

  const needed = new Set(of.values());
  const isWorthKeeping = ({ id }: FirmwareDriver): boolean =>
    id > LAST_STANDARD_ID ? id !== IMU_ID : !table.has(id);
  const spare = standard.flatMap((driver) =>
    driver && isWorthKeeping(driver) ? table.add(driver) : [],
  );
  return { of, spare: spare.filter((driver) => !needed.has(driver)) };
}

/** The resource with the id, lengths and codec of the board's type for it, if the board has one. */
export function asOfferedBy(
  board: Capabilities,
  resource: BoardResource,
  drivers: Drivers,
): BoardResource | undefined {
  if (board.protocolVersion !== PROTOCOL_VERSION) return undefined;
  const { type, model } = resource;
  const driver = drivers.of.get(resource);
  // A type with no driver is known by its id alone, which a spare driver may share.
  const isSpare = (offer: SupportedType): boolean =>
    offer.id > LAST_STANDARD_ID &&
    drivers.spare.some((one) => one.fingerprint === offer.fingerprint);
  const offers = driver ? board.types : board.types.filter((offer) => !isSpare(offer));
  const offerOf = (form: Form): SupportedType | undefined =>
    offers.find((offer) => haveSameLengths(offer, form) && serves(offer, type, driver));
  const extended = type.extended && model.extendedCodec && offerOf(type.extended);
  const offer = extended ?? offerOf(type);
  if (!offer) return undefined;
  const { id, sendLength, receiveLength } = offer;
  const codec = extended && { codec: () => model.extendedCodec?.() };
  return {
    ...resource,
    type: overlay(type, { id, sendLength, receiveLength }),
    model: codec ? overlay(model, codec) : model,
  };
}

/** Gives each driver an id of its own. Those that are the same share one. */
class DriverTable {
  readonly #drivers = new Map<number, FirmwareDriver>();

  has(id: number): boolean {
    return this.#drivers.has(id);
  }

  add(driver: FirmwareDriver): FirmwareDriver {
    for (const id of [driver.id, ...otherIdsOf(driver)]) {
      const holder = this.#drivers.get(id);
      if (holder?.source === driver.source && haveSameLengths(holder, driver)) return holder;
      if (holder) continue;
      // Away from its own id, only its fingerprint tells what it is.
      const placed =
        id === driver.id ? driver : { ...driver, id, fingerprint: fingerprintOf(driver) };
      this.#drivers.set(id, placed);
      return placed;
    }
    throw new Error(`the type ${driver.name} has the id ${driver.id}, and no other is free for it`);
  }
}

function serves(offer: SupportedType, type: ResourceType, driver?: FirmwareDriver): boolean {
  if (!driver) return offer.id === type.id;
  if (offer.id === type.id) return offer.fingerprint === driver.fingerprint;
  return offer.fingerprint === fingerprintOf(driver) && otherIdsOf(driver).includes(offer.id);
}

async function loadStandardTypes(): Promise<[string, ResourceType][]> {
  const triple = { group: BUNDLED_GROUP, name: "bowler-plugin-resource-standard", version: "*" };
  const { types } = await loadPlugin(await findLocalPlugin(triple), "resource");
  return Object.entries(types);
}

type Buildable = Form & Pick<ResourceType, "id" | "extended">;

/** A type with a standard id and no driver is a new codec for the standard driver. */
function buildableTypeOf(
  { type, model }: BoardResource,
  standard: readonly [string, ResourceType][],
): Buildable {
  const { id, sendLength, receiveLength } = type;
  const [, original] =
    standard.find(
      ([, other]) => id <= LAST_STANDARD_ID && other.id === id && haveSameLengths(other, type),
    ) ?? [];
  const firmware = type.firmware ?? original?.firmware;
  return {
    id,
    sendLength,
    receiveLength,
    firmware,
    extended: model.extendedCodec && type.extended,
  };
}

async function driverOf(
  type: Buildable,
  names: Pick<FirmwareDriver, "name" | "plugin">,
  generator: FirmwareGenerator,
): Promise<FirmwareDriver | undefined> {
  const { id } = type;
  for (const form of type.extended ? [type.extended, type] : [type]) {
    const source = await readDriverSource(form, generator);
    if (source === undefined) continue;
    // A standard type's bytes are fixed, so the firmware's version says when to flash it anew.
    const fingerprint = id <= LAST_STANDARD_ID ? 0 : fingerprintOf({ source });
    const { sendLength, receiveLength } = form;
    return { ...names, id, sendLength, receiveLength, fingerprint, source };
  }
  return undefined;
}

function digestOf({ source }: Pick<FirmwareDriver, "source">): Buffer {
  return createHash("sha256").update(source.replaceAll("\r\n", "\n")).digest();
}

function fingerprintOf(driver: Pick<FirmwareDriver, "source">): number {
  return digestOf(driver).readUInt16BE();
}

/** They follow from its source, so that a robot finds it on a board that was flashed for another. */
function otherIdsOf(driver: FirmwareDriver): number[] {
  const [first, count] = [LAST_STANDARD_ID + 1, IMU_ID - LAST_STANDARD_ID - 1];
  return [...digestOf(driver).subarray(2, 2 + OTHER_IDS)].map((byte) => first + (byte % count));
}

function haveSameLengths(a: Omit<Form, "firmware">, b: Omit<Form, "firmware">): boolean {
  return a.sendLength === b.sendLength && a.receiveLength === b.receiveLength;
}

/** A plugin's object may be an instance of a class, whose methods a copy would lose. */
function overlay<Base extends object>(base: Base, changes: object): Base {
  return new Proxy({} as Base, {
    get(_, key): unknown {
      const value: unknown = Reflect.get(key in changes ? changes : base, key);
      return typeof value === "function" ? value.bind(base) : value;
    },
  });
}
