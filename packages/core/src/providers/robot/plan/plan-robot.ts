import { i2cWritesFor, judgeWiring } from "@bowler-sdk/plugins";
import type { Command, DeviceType, LimbDescription } from "@bowler-sdk/plugins";
import type { ResourceDescription, WiredResource } from "@bowler-sdk/plugins";
import { messageOf } from "../../../base/errors.js";
import type { KeyPath } from "../../../base/files/document.js";
import { faultsError, type Fault } from "../../../base/files/faults.js";
import { describeStructure, type Structure } from "../../../robot/file/describe-structure.js";
import type { RobotFile } from "../../../robot/file/read-robot-file.js";
import {
  boundsOf,
  fromJoint,
  jointKeyOf,
  mapRange,
  overlap,
} from "../../../robot/joint-mapping.js";
import { rangeOf, UNBOUNDED, type Range } from "../../../robot/joint-mapping.js";
import { configureResource, ResourceFault, type ConfiguredResource } from "./configure-resource.js";
import { busResources, chipFaults, groupIntoChips } from "./i2c-chips.js";
import {
  linkDrivenBy,
  narrowLeader,
  narrowLimits,
  widenFollowers,
  withLimits,
} from "./joint-limits.js";
import type {
  BoardResource,
  ChipResource,
  ChipWiring,
  PlannedResource,
  RobotPlan,
} from "./plan.js";
import type { RobotPlugins, TypedResource } from "./robot-plugins.js";
import { wheelFaults } from "./wheel-types.js";

/** Checks the resources, alone and together, and throws one error that lists every fault. */
export function planRobot(file: RobotFile, plugins: RobotPlugins): RobotPlan {
  const { spec, document, warnings } = file;
  const structure = describeStructure(spec, document.file);
  const { device, toolchain } = plugins;
  const faults: Fault[] = [];
  function collect<Item extends { path: KeyPath }, Result>(
    items: readonly Item[],
    work: (item: Item) => Result,
  ): Result[] {
    return items.flatMap((item) => {
      try {
        return [work(item)];
      } catch (error) {
        if (!(error instanceof ResourceFault)) throw error;
        faults.push({
          message: error.message,
          location: document.locate([...item.path, ...error.path]),
        });
        return [];
      }
    });
  }

  const placed = (resource: TypedResource): TypedResource => {
    const { attach, pose } = resource.spec;
    return { ...resource, spec: { ...resource.spec, pose: structure.place(attach, pose) } };
  };
  const configured = collect(plugins.resources, (resource) =>
    configureResource(placed(resource), device, (key) =>
      document.textAt([...resource.path, "settings", key]),
    ),
  );
  const limits = new Map(
    spec.limbs.flatMap(({ name, links }) =>
      links.map((link): [string, Range] => [`${name}/${link.name}`, link.limits ?? UNBOUNDED]),
    ),
  );
  const { body, limbs } = structure;
  collect(configured, (resource) => refusePassive(resource, limbs));
  collect(configured, (resource) => checkDriven(resource, spec));
  collect(configured, (resource) => narrowLimits(resource, limits));
  collect(configured, (resource) => checkIdIsFree(resource, configured));
  collect(configured, (resource) => narrowLeader(resource, limbs, limits));
  widenFollowers(configured, limbs, limits);
  const planned = collect(configured, (one) => {
    const resource = { ...planResource(one, limits), location: document.locate(one.path) };
    return { resource, wiring: one.wiring, onChip: one.chip && onChip(resource, one.chip) };
  });
  const resources = planned.map(({ resource }) => resource);
  const onChips = planned.flatMap(({ onChip }) => onChip ?? []);
  const boardResources = [
    ...busResources(onChips, device),
    ...planned.flatMap(({ resource, wiring }) =>
      wiring ? { ...resource, ...wiring, frame: frameOf(resource.description, structure) } : [],
    ),
  ];
  faults.push(...chipFaults(onChips, device));
  if (device && !device.driver) faults.push(...wiringFaults(device, boardResources));
  faults.push(...wheelFaults(file, resources));
  if (faults.length > 0) throw faultsError("RESOURCES_INVALID", faults);

  const description = {
    name: spec.name,
    body,
    limbs: withLimits(limbs, configured, limits),
    resources: resources.map((resource) => resource.description),
  };
  return {
    file: document.file,
    spec,
    description,
    resources,
    boardResources,
    chips: groupIntoChips(onChips),
    device,
    toolchain,
    collisions: file.collisions,
    warnings,
  };
}

function refusePassive(
  { description }: ConfiguredResource,
  limbs: readonly LimbDescription[],
): void {
  const driven = linkDrivenBy(description, limbs);
  if (!driven?.passive) return;
  const advice = "remove passive from the link, or write joint: false here";
  throw new ResourceFault(["attach"], `the joint ${driven.name} is passive; ${advice}`);
}

/** What a joint's loop `drives` must be an actuator, and belong to no other joint. */
function checkDriven({ description }: ConfiguredResource, { limbs }: RobotFile["spec"]): void {
  const drivers = limbs.flatMap(({ name, links }) =>
    links
      .filter(({ controller }) => controller?.drives.includes(description.name))
      .map((link) => `${name}/${link.name}`),
  );
  if (drivers.length === 0) return;
  if (!description.command)
    throw new ResourceFault(["type"], `it is no actuator, and ${drivers.join()} drives it`);
  const joints = new Set([jointKeyOf(description) ?? [], drivers].flat());
  if (joints.size > 1)
    throw new ResourceFault(["name"], `it cannot serve both ${[...joints].join(" and ")}`);
}

function checkIdIsFree({ spec }: ConfiguredResource, all: readonly ConfiguredResource[]): void {
  const first = all.find((other) => other.spec.id === spec.id)?.spec;
  if (spec.id === undefined || !first || first === spec) return;
  throw new ResourceFault(["id"], `${first.name} already has the id ${spec.id}`);
}

function planResource(
  resource: ConfiguredResource,
  limits: ReadonlyMap<string, Range>,
): Omit<PlannedResource, "location"> {
  const { spec, model, wiring, chip } = resource;
  let { description } = resource;
  const { joint, command } = description;
  if (joint && command?.value) {
    const allowed = limits.get(jointKeyOf(description) ?? "") ?? UNBOUNDED;
    const range = mapRange(allowed, (limit) => fromJoint(limit, joint));
    const value = { ...command.value, ...boundsOf(overlap(range, rangeOf(command.value))) };
    description = { ...description, command: { ...command, value } };
  }
  const safe = safeCommand({ ...resource, description });
  const hasDriver = !wiring && !chip;
  return { name: spec.name, description, model, hasDriver, safe, optional: spec.optional };
}

function onChip(resource: PlannedResource, chip: ChipWiring): ChipResource {
  try {
    const safeWrites = resource.safe ? i2cWritesFor(chip.model, resource.safe) : [];
    return { ...resource, ...chip, safeWrites };
  } catch (error) {
    throw new ResourceFault(["safe"], `its safe state cannot be sent: ${messageOf(error)}`);
  }
}

/** A follower is commanded by the moves of its leader's limb. */
function frameOf(resource: ResourceDescription, { body, limbs }: Structure): string | undefined {
  const { left, right } = body.wheels ?? {};
  if ([left?.motor, right?.motor].includes(resource.name)) return "the wheels";
  const link = linkDrivenBy(resource, limbs);
  return link && (link.mimic?.limb ?? resource.limb);
}

function safeCommand({
  spec,
  model,
  description,
  typeName,
}: ConfiguredResource): Command | undefined {
  const safe = spec.safe ?? model.safe;
  const refuse = (problem: string): never => {
    throw new ResourceFault(["safe"], problem);
  };
  if (!model.command)
    return spec.safe === undefined ? undefined : refuse(`a ${typeName} has no output`);
  if (safe === "release" && !model.releasable) refuse(`this ${typeName} cannot be released`);
  if (typeof safe === "string") return safe;
  const field = description.command?.value;
  const value = field?.type === "boolean" && (safe === 0 || safe === 1) ? safe === 1 : safe;
  if (typeof value !== field?.type) refuse(`a ${typeName} cannot take the value ${String(value)}`);
  const [low, high] = rangeOf(field);
  if (typeof value === "number" && (value < low || value > high)) {
    refuse(`expected a value from ${low} to ${high}, found ${value}`);
  }
  return { value };
}

function wiringFaults(device: DeviceType, resources: readonly BoardResource[]): Fault[] {
  return judgeWiring(device, resources.map(toWiredResource)).flatMap(
    ({ message, resources: names }) => {
      const last = resources.findLast(({ name }) => names.includes(name)) ?? resources[0];
      return last ? [{ message, location: last.location }] : [];
    },
  );
}

function toWiredResource({ name, type, pins, frame }: BoardResource): WiredResource {
  const needs = type.pinNeeds(pins.length);
  const interrupting = type.interruptPins?.(pins.length) ?? [];
  return {
    name,
    typeId: type.id,
    pins: pins.map((number, index) => ({
      number,
      needs: needs[index] ?? [],
      ...(interrupting.includes(index) && { needsInterrupt: true }),
    })),
    timer: type.timer,
    sendLength: type.sendLength,
    receiveLength: type.receiveLength,
    frame,
  };
}
