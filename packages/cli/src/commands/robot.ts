import { InvalidArgumentError, type Command } from "commander";
import { collect } from "../collect.js";
import { wholeNumber } from "../whole-number.js";
import type * as Actions from "./robot/actions.js";
import type { CalibrateFlags } from "./robot/calibrate.js";
import type { ScanFlags } from "./robot/scan.js";

type Pair = readonly [name: string, value: string];

const actions = (): Promise<typeof Actions> => import("./robot/actions.js");

function numbers(text: string): number[] {
  const values = text.split(",").map((part) => (part.trim() === "" ? NaN : Number(part)));
  if (values.every(Number.isFinite)) return values;
  throw new InvalidArgumentError("Expected numbers between commas, such as 30,45,-20.");
}

/** Collects a flag that may be repeated, and whose value has the form `NAME=VALUE`. */
function pairs(example: string): (text: string, earlier?: Pair[]) => Pair[] {
  return (text, earlier = []) => {
    const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
    if (name === undefined || value === undefined)
      throw new InvalidArgumentError(`Expected a name and a value, such as ${example}.`);
    if (earlier.some(([other]) => other === name))
      throw new InvalidArgumentError(`${name} is given twice.`);
    return [...earlier, [name, value]];
  };
}

export function addRobotCommands(program: Command): void {
  const robot = program.command("robot").description("work with robot files");

  robot
    .command("import")
    .description(
      "make a robot file from URDF or BowlerStudio's XML, and list what it cannot carry over",
    )
    .argument("<file>", "a URDF file, or a BowlerStudio robot or limb")
    .option(
      "-o, --output <file>",
      "the file to write, as JSON if it ends in .json and otherwise as YAML (default: stdout)",
    )
    .option(
      "--package <name=folder>",
      "the folder that a package:// name stands for; may be repeated",
      pairs("ur_description=./ur"),
    )
    .option("--lerobot <file>", "a LeRobot calibration, whose servos are added")
    .option("--json", "with -o, print the list as JSON")
    .action(async (file: string, flags: Actions.Flags) =>
      (await actions()).importFile(file, flags),
    );

  robot
    .command("show")
    .description("print the limbs, and where their tips are in the world")
    .argument("<file>", "a robot file or a URDF file")
    .option(
      "--joint <name=value...>",
      "the positions of joints by name, in degrees or millimetres",
      pairs("elbow=45"),
    )
    .option(
      "--joints <values>",
      "the positions of all joints in order, limb after limb, with commas between them (default: 0 for each)",
      numbers,
    )
    .option("--json", "print JSON")
    .action(async (file: string, flags: Actions.Flags) => (await actions()).show(file, flags));

  robot
    .command("export")
    .description("write the robot as URDF")
    .argument("<file>", "a robot file")
    .option("-o, --output <file>", "the file to write (default: stdout)")
    .action(async (file: string, flags: Actions.Flags) =>
      (await actions()).exportFile(file, flags),
    );

  robot
    .command("cad")
    .description("write a watertight STL for each part")
    .argument("<file>", "a robot file")
    .option("-o, --output <folder>", "the folder to write the files to", "cad")
    .option("--json", "print JSON")
    .action(async (file: string, flags: Actions.Flags) => (await actions()).cad(file, flags));

  robot
    .command("scan")
    .description("list the servos on a serial port, at any speed; it changes nothing")
    .argument("<port>", "the serial port, such as /dev/ttyACM0")
    .option("--baud <speed>", "try only this speed", wholeNumber(300, 20_000_000))
    .option("--plugin <plugin>", "ask only this device plugin; may be repeated", collect)
    .option("--json", "print JSON")
    .action(async (port: string, flags: ScanFlags) =>
      (await import("./robot/scan.js")).scan(port, flags),
    );

  robot
    .command("calibrate")
    .description(
      "measure each servo's travel as you move it, and store it in the servo and the file",
    )
    .argument("<file>", "a robot file")
    .argument("<port>", "the serial port, such as /dev/ttyACM0")
    .option(
      "--baud <speed>",
      "the port's speed (default: that of a new servo)",
      wholeNumber(300, 20_000_000),
    )
    .option("--only <resource>", "calibrate only this servo; may be repeated", collect)
    .option("--restore", "measure nothing, and write the file's calibration to the servos")
    .action(async (file: string, port: string, flags: CalibrateFlags) =>
      (await import("./robot/calibrate.js")).calibrate(file, port, flags),
    );
}
