import { join } from "node:path";
import {
  BowlerError,
  buildCad,
  describeRobot,
  exportUrdf,
  formatFault,
  importRobot,
  tipPoses,
} from "@bowler-sdk/core";
import type { LimbDescription } from "@bowler-sdk/plugins";
import { printable, table } from "../../table.js";
import { writeOutput } from "../../write-output.js";

export interface Flags {
  readonly output?: string;
  readonly json?: boolean;
  readonly joints?: readonly number[];
}

export async function importFile(file: string, { output, json }: Flags): Promise<void> {
  const isJson = output === undefined ? json : /\.json$/i.test(output);
  const { text, notes } = await importRobot(file, { format: isJson ? "json" : "yaml" });
  await deliver(text, file, output);
  // The list is the result, unless stdout has the robot file.
  const print = output === undefined ? console.error : console.log;
  if (json) print(JSON.stringify({ notes }, undefined, 2));
  else if (notes.length > 0) {
    print(
      ["Not carried over:", ...notes.map((note) => `  ${printable(formatFault(note))}`)].join("\n"),
    );
  }
}

export async function show(file: string, { joints: given = [], json }: Flags): Promise<void> {
  const robot = await describeRobot(file);
  const joints = shareOut(given, robot.limbs);
  const tips = tipPoses(robot, joints);
  const limbs = robot.limbs.map(({ name, parent, links }) => ({
    name,
    links: links.length,
    attach: parent ? `${parent.limb}/${parent.link}` : "body",
    tip: tips[name],
  }));
  if (json) {
    console.log(JSON.stringify({ name: robot.name, limbs }, undefined, 2));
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
  await deliver(exportUrdf(await describeRobot(file)), file, output);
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

/** Gives each limb its values. Too few or too many for a limb would shift all the rest. */
function shareOut(
  values: readonly number[],
  limbs: readonly LimbDescription[],
): Record<string, number[]> {
  const left = [...values];
  const shares: Record<string, number[]> = {};
  for (const { name, links } of limbs) {
    if (left.length < links.length) break;
    const own = (shares[name] = left.splice(0, links.length));
    links.forEach(({ name: link, limits: [low, high] = [-Infinity, Infinity] }, index) => {
      const value = own[index] ?? 0;
      if (value < low || value > high) {
        console.error(
          `WARNING: ${name}/${link} can move from ${low} to ${high}, and not to ${value}`,
        );
      }
    });
  }
  if (left.length === 0) return shares;
  const counts = limbs.map(({ name, links }) => `${links.length} for ${name}`).join(", then ");
  throw new BowlerError(
    "INVALID_ARGUMENT",
    `--joints has ${values.length} values; expected ${counts || "none"}`,
  );
}

async function deliver(text: string, source: string, output: string | undefined): Promise<void> {
  await writeOutput(text, output, source);
  if (output !== undefined) console.error(`Wrote ${output}`);
}
