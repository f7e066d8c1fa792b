import type { KeyPath } from "../../base/files/document.js";
import { didYouMean } from "../../base/files/nearest.js";
import type { RobotSpec } from "./schema.js";

type Report = (path: KeyPath, message: string) => void;

const PATH = ["body", "wheels"];
const WHEEL_FUNCTIONS = ["drive", "set_pose"];

/** One resource that a wheel names, and the key that does so. */
export interface WheelResource {
  readonly role: "motor" | "encoder";
  readonly name: string;
  readonly path: KeyPath;
}

export function wheelResources({ body: { wheels } }: RobotSpec): WheelResource[] {
  return (["left", "right"] as const).flatMap((side) =>
    (["motor", "encoder"] as const).flatMap((role) => {
      const name = wheels?.[side][role];
      return name === undefined ? [] : { role, name, path: [...PATH, side, role] };
    }),
  );
}

/** Checks what needs no plugin. The types of the resources are checked with the plan. */
export function checkWheels(spec: RobotSpec, report: Report): void {
  const { wheels, mobile, controller } = spec.body;
  if (!wheels) return;
  if (!mobile)
    report(PATH, "a body on wheels must be free to move; write mobile: true beside this");
  for (const name of WHEEL_FUNCTIONS.filter((one) => controller?.commands[one]))
    report(["body", "controller", "commands", name], "the wheels give the body this function");
  for (const side of ["left", "right"] as const) {
    const { encoder, ticks_per_turn: ticks } = wheels[side];
    if (encoder !== undefined && ticks === undefined)
      report(
        [...PATH, side, "encoder"],
        "it needs ticks_per_turn, its count for one turn of the wheel",
      );
    if (encoder === undefined && ticks !== undefined)
      report([...PATH, side, "ticks_per_turn"], "applies only to a wheel that has an encoder");
  }
  const named = wheelResources(spec);
  for (const resource of named) {
    const first = named.find(({ name }) => name === resource.name) ?? resource;
    const problem =
      first === resource
        ? problemOf(resource, spec)
        : `${resource.name} is already ${first.path.join(".")}`;
    if (problem) report(resource.path, problem);
  }
}

function problemOf({ role, name }: WheelResource, spec: RobotSpec): string | undefined {
  const resource = spec.resources.find((other) => other.name === name);
  if (!resource) {
    const names = spec.resources.map((other) => other.name);
    return `there is no resource "${name}"${didYouMean(name, names)}`;
  }
  if (resource.attach !== "body")
    return `${name} is attached to ${resource.attach}, and a wheel's ${role} belongs on the body`;
  if (role === "motor" && resource.optional)
    return `${name} is optional, and a wheel needs its motor`;
  for (const limb of spec.limbs) {
    const link = limb.links.find(({ controller }) => controller?.drives.includes(name));
    if (link) return `the controller of ${limb.name}/${link.name} drives ${name} already`;
  }
  return undefined;
}
