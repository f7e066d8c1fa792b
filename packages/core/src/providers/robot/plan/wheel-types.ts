// A wheel takes any plugin's resource that behaves as the standard ones do.
import type { Fault } from "../../../base/files/faults.js";
import { wheelResources } from "../../../robot/file/check-wheels.js";
import type { RobotFile } from "../../../robot/file/read-robot-file.js";
import type { PlannedResource } from "./plan.js";

export function wheelFaults(
  { spec, document }: RobotFile,
  resources: readonly PlannedResource[],
): Fault[] {
  return wheelResources(spec).flatMap(({ role, name, path }) => {
    const resource = resources.find((other) => other.name === name);
    const message = resource && (role === "motor" ? motorProblem : encoderProblem)(resource);
    return message ? { message, location: document.locate(path) } : [];
  });
}

function motorProblem({ name, description, model, safe }: PlannedResource): string | undefined {
  const value = model.command?.value;
  if (model.positional || value?.min !== -100 || value.max !== 100) {
    const needed = "a value from -100 to 100, as dc_motor and continuous_servo do";
    return `${name} has the type ${description.type}, and a wheel's motor must take ${needed}`;
  }
  const stops = safe === "release" || (typeof safe === "object" && safe.value === 0);
  return stops ? undefined : `${name} would run on in its safe state; give it safe: 0`;
}

function encoderProblem({ name, description, model }: PlannedResource): string | undefined {
  if (!model.command && model.readings?.value?.unit === "ticks") return undefined;
  const needed = "a sensor whose value is in ticks, as that of the type encoder is";
  return `${name} has the type ${description.type}, and a wheel's encoder must be ${needed}`;
}
