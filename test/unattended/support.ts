import { writeFileSync } from "node:fs";

export const stir = (rpm: number) =>
  `<CallDevice device_handle="p/motor" function_name="set_speed" args='json:{"rpm":${rpm}}'/>`;

export const stage = (name: string, rpm: number, hold = 'hours="12"') =>
  `<Sequence name="${name}">${stir(rpm)}<Hold ${hold} elapsed_ms="{held}"/></Sequence>`;

/** A dose, a stage that is over at once, and one that outlasts any test. */
export const recipe = (last = stage("soak", 3), first = "") =>
  `<SequenceWithMemory name="recipe">${first}${stir(1)}${stage("warm", 2, 'msec="1"')}${last}</SequenceWithMemory>`;

export function writeTree(file: string, body: string) {
  writeFileSync(
    file,
    `<root BTCPP_format="4"><BehaviorTree ID="Main">${body}</BehaviorTree></root>`,
  );
}
