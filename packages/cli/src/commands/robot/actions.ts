import { join } from "node:path";
import { BowlerError, formatFault } from "@bowler-sdk/core";
import { buildCad, exportUrdf, framePoses, importRobot } from "@bowler-sdk/core/robot";
import { inspectRobot, tipPoses, type InspectedRobot } from "@bowler-sdk/core/robot";
import { printable, table } from "../../table.js";
import { writeOutput } from "../../write-output.js";
import { jointValues, type JointFlags } from "./joint-values.js";

export interface Flags extends JointFlags {
  readonly output?: string;
  readonly json?: boolean;
  readonly lerobot?: string;
  readonly package?: readonly (readonly [string, string])[];
}

export async function importFile(file: string, flags: Flags): Promise<void> {
  const { output, json, lerobot } = flags;
  const isJson = output === undefined ? json : /\.json$/i.test(output);
  const { text, notes } = await importRobot(file, {
    format: isJson ? "json" : "yaml",
    output,
    lerobot,
    packages: Object.fromEntries(flags.package ?? []),
  });
  await deliver(text, file, output);
  // The list is the result, unless stdout has the robot file.
  const print = output === undefined ? console.error : console.log;
  if (json) print(JSON.stringify({ notes }, undefined, 2));
  else if (notes.length > 0) {
    print(
      [
        lerobot === undefined ? "Not carried over:" : "Check these:",
        ...notes.map((note) => `  ${printable(formatFault(note))}`),
      ].join("\n"),
    );
  }
}

export async function show(file: string, flags: Flags): Promise<void> {
  const { description: robot } = await inspectAndWarn(file);
  const joints = jointValues(robot, flags);
  const tips = tipPoses(robot, joints);
  const limbs = robot.limbs.map(({ name, parent, links }) => ({
    name,
    links: links.length,
    attach: parent ? `${parent.limb}/${parent.link}` : "body",
    tip: tips[name],
  }));
  if (flags.json) {
    const frames = framePoses(robot, joints);
    console.log(JSON.stringify({ name: robot.name, limbs, frames }, undefined, 2));
    return;
  }
  const rows = limbs.map(({ name, attach, links, tip }) => [
    name,
    attach,
    String(links),
    ...[tip?.x, tip?.y, tip?.z].map((value) => Number(value?.toFixed(3)).toFixed(3)),
  ]);
  console.log(
    `${printable(robot.name)}\n${table([["LIMB", "ON", "LINKS", "TIP X", "TIP Y", "TIP Z"], ...rows])}`,
  );
}

export async function exportFile(file: string, { output }: Flags): Promise<void> {
  const { description, collisions } = await inspectAndWarn(file);
  const warn = (key: string): void =>
    console.error(`WARNING: URDF has no place for ${key}, so that key is left out`);
  if (collisions?.obstacles.length) warn("obstacles");
  if (collisions?.selfCollision) warn("self_collision");
  if (description.body.wheels) warn("body.wheels");
  await deliver(exportUrdf(description, { output }), file, output);
}

export async function cad(file: string, { output = "cad", json }: Flags): Promise<void> {
  const parts = (await buildCad(file)).map(({ stl, ...part }) => ({
    stl,
    facts: { file: join(output, `${part.owner}.${part.name}.stl`), ...part },
  }));
  // Some file systems take names that differ only in case for one file.
  const paths = parts.map(({ facts }) => facts.file.toLowerCase());
  const twice = paths.find((path, index) => paths.indexOf(path) < index);
  if (twice)
    throw new BowlerError("CAD_FAILED", `two parts would be written to ${twice}; rename one`);
  for (const { stl, facts } of parts) await writeOutput(stl, facts.file, file);
  const listed = parts.map(({ facts }) => facts);
  const rows = listed.map((part) => [part.file, String(part.triangles), part.volumeMm3.toFixed(0)]);
  console.log(
    json
      ? JSON.stringify({ parts: listed }, undefined, 2)
      : table([["FILE", "TRIANGLES", "MM³"], ...rows]),
  );
}

async function inspectAndWarn(file: string): Promise<InspectedRobot> {
  const robot = await inspectRobot(file);
  for (const warning of robot.warnings)
    console.error(`WARNING: ${printable(formatFault(warning))}`);
  return robot;
}

async function deliver(text: string, source: string, output: string | undefined): Promise<void> {
  await writeOutput(text, output, source);
  if (output !== undefined) console.error(`Wrote ${output}`);
}
