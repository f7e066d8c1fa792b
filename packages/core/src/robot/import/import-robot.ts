import { parse } from "node:path";
import { BowlerError } from "../../base/errors.js";
import { describeFound } from "../../base/files/describe-issue.js";
import { faultsError, type Fault } from "../../base/files/faults.js";
import { readTextFile } from "../../base/files/read-text-file.js";
import { parseXml } from "../../base/files/xml.js";
import { checkOptionKeys } from "../../base/option-keys.js";
import type { RobotInput } from "../file/schema.js";
import { IMPORT_INVALID, StudioReader } from "./studio-elements.js";
import { convertStudioRobot } from "./studio-robot.js";

/** Options of {@link importRobot}. */
export interface ImportRobotOptions {
  /** The format of the robot file. `yaml` by default. */
  readonly format?: "yaml" | "json";
}

/** The result of {@link importRobot}. */
export interface ImportedRobot {
  /** The content of the robot file. */
  readonly text: string;
  /** What could not be carried over, or was changed on the way, in the order of the source. */
  readonly notes: readonly Fault[];
}

/**
 * Converts a BowlerStudio XML file into the text of a robot file. It fetches nothing, runs none of
 * the file's scripts, and writes no file.
 *
 * @example
 * ```ts
 * import { writeFile } from "node:fs/promises";
 * import { importRobot } from "bowler-sdk/robot";
 *
 * const { text, notes } = await importRobot("hexapod.xml");
 * await writeFile("hexapod.robot.yaml", text);
 * for (const { message } of notes) console.warn(`not carried over: ${message}`);
 * ```
 */
export async function importRobot(
  file: string,
  options: ImportRobotOptions = {},
): Promise<ImportedRobot> {
  checkOptionKeys("importRobot", options, { format: true });
  const { format = "yaml" } = options;
  if (format !== "json" && !/^ya?ml$/i.test(format)) {
    const message = `format must be yaml or json, found ${describeFound(format)}`;
    throw new BowlerError("INVALID_ARGUMENT", message);
  }
  const source = await readTextFile(file);
  if (!/^\s*</.test(source)) {
    throw faultsError(IMPORT_INVALID, [
      { message: "expected XML, which begins with <", location: { file, line: 1 } },
    ]);
  }
  const reader = new StudioReader();
  const robot = convertStudioRobot(
    parseXml(source, file, IMPORT_INVALID),
    parse(file).name,
    reader,
  );
  reader.throwFaults();
  const notes = reader.notes.toSorted((a, b) => (a.location.line ?? 0) - (b.location.line ?? 0));
  const text =
    format === "json" ? `${JSON.stringify(robot, undefined, 2)}\n` : await toYaml(robot, notes);
  return { text, notes };
}

/**
 * The notes become a comment in the file, since whoever wires the robot needs the offsets and
 * scales in them.
 */
async function toYaml(robot: RobotInput, notes: readonly Fault[]): Promise<string> {
  const { Document, isCollection, visit } = await import("yaml");
  const document = new Document(robot, { aliasDuplicateObjects: false });
  visit(document, {
    Pair(_, { key, value }) {
      if (isCollection(value)) value.flow = !["body", "limbs", "links"].includes(String(key));
    },
  });
  const lines = notes.map(({ message }) => ` - ${message.replace(/[\p{Cc}\p{Z}]+/gu, " ")}`);
  if (lines.length > 0)
    document.comment = [" Not carried over from BowlerStudio:", ...lines].join("\n");
  return document.toString({ lineWidth: 0 });
}
