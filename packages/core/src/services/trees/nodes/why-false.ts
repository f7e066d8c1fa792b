import { namesIn } from "../script/names.js";
import type { Ports } from "../tree/ports.js";

/** The reason of a node whose condition did not hold, with the values that it was tested on. */
export function whyFalse(ports: Ports, port: string): string {
  const keys = new Set(namesIn(ports.script(port)).map(({ key }) => key));
  const values = [...keys].map((key) => `${key} = ${String(ports.blackboard.find(key)?.value)}`);
  const condition = `"${ports.require(port, "string")}" is false`;
  return values.length > 0 ? `${condition}, with ${values.join(", ")}` : condition;
}
