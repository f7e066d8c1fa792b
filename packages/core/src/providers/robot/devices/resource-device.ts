import type {
  ArgDefinition,
  DeviceDefinition,
  Measurement,
  SignalDefinition,
} from "@bowler-sdk/adpp";
import type { Field, ResourceDescription, Values } from "@bowler-sdk/plugins";
import { OUTPUTS_TAG } from "../../../model/device.js";
import type { Robot } from "../robot.js";
import { withAdppStatus, withOrigin, goalCoverageTag } from "./device-parts.js";

const ADPP_TYPES = { number: "double", boolean: "bool", string: "string" } as const;

export function resourceDevice(robot: Robot, resource: ResourceDescription): DeviceDefinition {
  const { drive } = robot;
  const { name, command, readings = {} } = resource;
  const signals: Record<string, SignalDefinition> = {};
  if (command?.value) {
    signals.value = signal(command.value, () => ({ value: drive.commanded(name)?.value }));
  }
  for (const [key, field] of Object.entries(readings)) {
    signals[key] = signal(field, () => {
      const { values, ageMs, origin } = drive.read(name);
      return { ...withOrigin(values[key], origin), ageMs };
    });
  }
  // The runtime notices a lost board when a read fails, so every device needs a signal.
  if (Object.keys(signals).length === 0) signals.connected = { type: "bool", read: () => true };
  const device = { id: name, type: `bowler.${resource.type}`, signals };
  if (!command) return device;

  const fields = Object.entries(command);
  return {
    ...device,
    tags: { [OUTPUTS_TAG]: robot.jointOf(resource)?.joint.key ?? name, ...goalCoverageTag(robot) },
    functions: {
      set: {
        description: "Command the actuator, in its own units",
        // Each text that is sent matters, so none may be skipped. Any other command replaces the
        // last.
        idempotent: fields.every(([, { type }]) => type !== "string"),
        args: Object.fromEntries(fields.map(([key, field]) => [key, argument(field)])),
        run: (args) => withAdppStatus(robot.command(resource, args as Values)),
      },
    },
    safeState: () => withAdppStatus(robot.makeResourceSafe(resource)),
  };
}

function signal(
  { type, unit, description }: Field,
  read: () => Measurement<unknown>,
): SignalDefinition {
  // The provider SDK marks a value of another type as a fault.
  return { type: ADPP_TYPES[type], unit, description, read } as SignalDefinition;
}

function argument(field: Field): ArgDefinition {
  return { ...field, type: ADPP_TYPES[field.type] };
}
