import type { ArgDefinitions, DeviceDefinition, FunctionDefinition } from "@bowler-sdk/adpp";
import type { Measurement, SignalDefinition } from "@bowler-sdk/adpp";
import type { DriverField, DriverFunction, DriverValues } from "@bowler-sdk/plugins";
import { BowlerError } from "../../../base/errors.js";
import { OUTPUTS_TAG } from "../../../model/device.js";
import type { PlannedResource } from "../plan/plan.js";
import type { Robot } from "../robot.js";
import { withAdppStatus, withOrigin, goalCoverageTag } from "./device-parts.js";
import { holdFunctions, outputsTag, qualityAt } from "./device-parts.js";
import { MOVE_RESULTS, resultsOf } from "./move-functions.js";

const ADPP_TYPES = { number: "double", boolean: "bool", string: "string", bytes: "bytes" } as const;

type Fields = Readonly<Record<string, DriverField>>;

export function resourceDevice(robot: Robot, resource: PlannedResource): DeviceDefinition {
  const { drive } = robot;
  const { name, description, model, hasDriver } = resource;
  const own = Object.entries((hasDriver && model.functions) || {}).map(
    ([key, declared]) => [key, driverFunction(robot, name, key, declared)] as const,
  );
  const device: DeviceDefinition = {
    id: name,
    type: `bowler.${description.type}`,
    signals: signalsOf(robot, resource),
    functions: Object.fromEntries(own),
    health() {
      const fault = drive.status.problem || drive.simulated ? undefined : drive.read(name).fault;
      return fault === undefined ? undefined : { state: "FAULT", message: fault };
    },
  };
  if (!model.command) return device;

  const command = { ...model.command, ...description.command };
  const joint = robot.jointOf(description)?.joint;
  return {
    ...device,
    tags: {
      ...(joint ? outputsTag([joint]) : { [OUTPUTS_TAG]: name }),
      ...goalCoverageTag(robot, name),
    },
    functions: {
      set: {
        description: "Command the actuator, in its own units",
        // Each text or bytes that are sent matter, so none may be skipped. Any other command
        // replaces the last.
        idempotent: Object.values(command).every(
          ({ type }) => type !== "string" && type !== "bytes",
        ),
        args: argumentsOf(command),
        results: joint && !joint.isRegulated ? MOVE_RESULTS : undefined,
        async run(args) {
          const move = await withAdppStatus(robot.command(description, args as DriverValues));
          return move && resultsOf(move);
        },
      },
      ...(robot.releasable([name]).length > 0 && holdFunctions(robot, description)),
      ...(model.homePosition !== undefined && { home: homeFunction(robot, resource) }),
      ...device.functions,
    },
    safeState: () => withAdppStatus(robot.makePartSafe(description)),
  };
}

function homeFunction(robot: Robot, resource: PlannedResource): FunctionDefinition {
  return {
    description: "Begin to look for the home switch. The signal homed says when it has been found",
    run: (_, { signal }) => withAdppStatus(robot.home(resource, signal)),
  };
}

function signalsOf(
  { drive }: Robot,
  { name, model, hasDriver }: PlannedResource,
): Record<string, SignalDefinition> {
  const { command, readings = {} } = model;
  const signals: Record<string, SignalDefinition> = {};
  if (command?.value) {
    signals.value = signal(command.value, () => ({ value: drive.commanded(name)?.value }));
  }
  for (const [key, field] of Object.entries(readings)) {
    signals[key] = signal(field, () => {
      const { values, ageMs, origin, fault, isOutdated } = drive.read(name);
      const lateness = isOutdated ? "STALE" : undefined;
      // A driver's fault, such as overheating, is the device's, and its readings are still true.
      const doubt = hasDriver ? qualityAt(ageMs) : fault === undefined ? lateness : "FAULT";
      const quality = values[key] === undefined ? undefined : doubt;
      return {
        ...withOrigin(values[key], field.type === "number" ? origin : undefined),
        ageMs,
        quality,
      };
    });
  }
  // The runtime notices a lost board when a read fails, so every device needs a signal.
  if (Object.keys(signals).length === 0) signals.connected = { type: "bool", read: () => true };
  return signals;
}

function driverFunction(
  { drive }: Robot,
  resource: string,
  name: string,
  { description, args, results, readOnly }: DriverFunction,
): FunctionDefinition {
  const call = async (given: DriverValues): Promise<DriverValues | undefined> => {
    if (drive.call) return drive.call(resource, name, given);
    const message = `${name} is a function of the driver, which does not run on this simulator`;
    throw new BowlerError("NOT_SIMULATED", message);
  };
  return {
    description,
    category: readOnly ? "READ" : "ACTUATE",
    args: argumentsOf(args),
    results: argumentsOf(results),
    run: (given) => withAdppStatus(call(given as DriverValues)),
  };
}

function signal(
  { type, unit, description }: DriverField,
  read: () => Measurement<unknown>,
): SignalDefinition {
  // The provider SDK marks a value of another type as a fault.
  return { type: ADPP_TYPES[type], unit, description, read } as SignalDefinition;
}

function argumentsOf(fields: Fields = {}): ArgDefinitions {
  return Object.fromEntries(
    Object.entries(fields).map(([key, field]) => [key, { ...field, type: ADPP_TYPES[field.type] }]),
  );
}
