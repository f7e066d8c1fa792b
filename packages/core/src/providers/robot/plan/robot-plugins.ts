import { dirname, resolve } from "node:path";
import { findPlugin, loadPlugin, parsePluginReference } from "@bowler-sdk/plugins";
import type { DeviceType, FoundPlugin, PluginKind, PluginOfKind } from "@bowler-sdk/plugins";
import type { DriverResourceType, PluginReference, ResourceType } from "@bowler-sdk/plugins";
import type { I2cType, TripleInput } from "@bowler-sdk/plugins";
import { codeOf, messageOf } from "../../../base/errors.js";
import type { KeyPath } from "../../../base/files/document.js";
import { faultsError, type Fault } from "../../../base/files/faults.js";
import { didYouMean } from "../../../base/files/nearest.js";
import { bundledPlugin } from "../../../model/plugins/bundled-plugins.js";
import type { RobotFile } from "../../../robot/file/read-robot-file.js";
import type { ResourceSpec } from "../../../robot/file/schema.js";
import { hasBusPins } from "./pin-names.js";
import type { RobotPlan } from "./plan.js";

/** Says where a plugin is on disk, fetching it first if need be. It runs none of its code. */
export type PluginFinder = (reference: PluginReference) => Promise<FoundPlugin>;

export const findLocalPlugin: PluginFinder = (reference) => findPlugin(reference, [bundledPlugin]);

export type TypedResource = {
  readonly spec: ResourceSpec;
  readonly path: KeyPath;
  readonly typeName: string;
} & (
  | { readonly kind: "board"; readonly type: ResourceType; readonly onBus?: I2cType }
  | { readonly kind: "driver"; readonly type: DriverResourceType }
  | { readonly kind: "i2c"; readonly type: I2cType }
);

export interface RobotPlugins {
  readonly device: DeviceType | undefined;
  readonly toolchain: RobotPlan["toolchain"];
  readonly resources: readonly TypedResource[];
}

/** Loads every plugin that a robot file names, and picks the types. */
export async function loadRobotPlugins(file: RobotFile, find: PluginFinder): Promise<RobotPlugins> {
  const { spec, document } = file;
  const baseDir = dirname(resolve(document.file));
  const finding = new Map<string, Promise<FoundPlugin>>();

  async function load<Kind extends PluginKind>(
    kind: Kind,
    input: TripleInput,
    path: KeyPath,
  ): Promise<{ plugin: PluginOfKind[Kind]; name: string }> {
    try {
      const reference = parsePluginReference(input, baseDir);
      const key = JSON.stringify(reference);
      const pending = finding.get(key) ?? find(reference);
      finding.set(key, pending);
      const found = await pending;
      return { plugin: await loadPlugin(found, kind), name: found.name };
    } catch (error) {
      const fault = { message: messageOf(error), location: document.locate([...path, "plugin"]) };
      throw faultsError(codeOf(error) ?? "PLUGIN_FAILED", [fault]);
    }
  }

  function pick<Type>(
    { plugin, name }: { plugin: { types: Readonly<Record<string, Type>> }; name: string },
    wanted: string | undefined,
    path: KeyPath,
  ): [string, Type] {
    const types = Object.entries(plugin.types);
    const picked = types.find(([key]) =>
      wanted === undefined ? types.length === 1 : key === wanted,
    );
    if (picked) return picked;
    const names = types.map(([key]) => key);
    const problem = wanted === undefined ? "has several types" : `has no type "${wanted}"`;
    const hint = didYouMean(wanted ?? "", names) || `; give one of ${names.join(", ")}`;
    const location = document.locate([...path, "type"]);
    throw faultsError("UNKNOWN_PLUGIN_TYPE", [{ message: `${name} ${problem}${hint}`, location }]);
  }

  const devicePlugin = spec.device && (await load("device", spec.device.plugin, ["device"]));
  const device = devicePlugin && pick(devicePlugin, spec.device?.type, ["device"])[1];
  if (device) checkWayOfDriving(file, device);
  const toolchain =
    spec.toolchain && (await load("toolchain", spec.toolchain.plugin, ["toolchain"]));
  const resources: TypedResource[] = [];
  for (const [index, resource] of spec.resources.entries()) {
    const path = ["resources", index];
    if (resource.plugin === undefined) {
      const plugin = { types: device?.driver?.resources ?? {} };
      const [typeName, type] = pick(
        { plugin, name: `the ${device?.label ?? "device"}` },
        resource.type,
        path,
      );
      resources.push({ spec: resource, path, typeName, type, kind: "driver" });
    } else {
      const { plugin, name } = await load("resource", resource.plugin, path);
      const types = { ...plugin.i2cTypes, ...plugin.types };
      const [typeName] = pick({ plugin: { types }, name }, resource.type, path);
      const common = { spec: resource, path, typeName };
      const [onPins, onBus] = [plugin.types[typeName], plugin.i2cTypes?.[typeName]];
      if (onPins) resources.push({ ...common, kind: "board", type: onPins, onBus });
      else if (onBus) resources.push({ ...common, kind: "i2c", type: onBus });
    }
  }
  return { device, toolchain, resources: chooseForms(resources, device) };
}

/**
 * A type that has both forms goes on the I2C bus if it has an address or no pins, or if it has the
 * bus's pins and must share them. Otherwise it keeps its own driver, which older firmware has too.
 */
function chooseForms(all: readonly TypedResource[], device?: DeviceType): TypedResource[] {
  const mustBeOnBus = (resource: TypedResource): boolean => {
    if (resource.kind !== "board" || !resource.onBus) return resource.kind === "i2c";
    const { address, pin, pins } = resource.spec;
    return address !== undefined || (device?.i2c !== undefined && (pin ?? pins) === undefined);
  };
  const isShared = all.some(mustBeOnBus);
  return all.map((resource) => {
    if (resource.kind !== "board" || !resource.onBus) return resource;
    const isOnBus = mustBeOnBus(resource) || (isShared && hasBusPins(resource.spec, device));
    return isOnBus ? { ...resource, kind: "i2c", type: resource.onBus } : resource;
  });
}

/** A device has either a driver with types of its own, or firmware and the types of plugins. */
function checkWayOfDriving({ spec, document }: RobotFile, { label, driver }: DeviceType): void {
  const faults: Fault[] = [];
  const report = (path: KeyPath, message: string): void =>
    void faults.push({ message, location: document.locate(path) });
  if (driver && spec.toolchain)
    report(["toolchain"], `the ${label} has no firmware to build; remove toolchain`);
  for (const [index, { plugin }] of spec.resources.entries()) {
    const path = ["resources", index, "plugin"];
    if (driver && plugin !== undefined) {
      const types = Object.keys(driver.resources).join(", ");
      report(path, `the ${label} serves only its own types (${types}); remove plugin`);
    } else if (!driver && plugin === undefined) {
      report(path, `is missing, and the ${label} brings no types of its own`);
    }
  }
  if (faults.length > 0) throw faultsError("RESOURCES_INVALID", faults);
}
