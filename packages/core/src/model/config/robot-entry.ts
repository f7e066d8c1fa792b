import { parsePluginReference, type PluginReference, type TripleInput } from "@bowler-sdk/plugins";
import * as z from "zod";
import type { Places } from "../../base/files/document-part.js";
import { resolveUserPath } from "../../base/files/user-path.js";
import { parseHostAndPort } from "../../base/host-and-port.js";
import { collisionKeys, type CollisionKeys, type ObstacleSpec } from "../shapes/collision-keys.js";
import { mappingOrPath } from "./mapping-or-path.js";
import { pluginReference } from "./plugin-reference.js";
import { inlineSource } from "./robot-source.js";

/** A link to a board. */
export type BoardConnection =
  | {
      /** The port's path. */
      readonly serial: string;
      /** 500000 by default. */
      readonly baud?: number;
    }
  | {
      /** `host` or `host:port`. The port is 1866 by default. */
      readonly udp: string;
    }
  | {
      readonly hid: {
        readonly vendor: number;
        readonly product: number;
        /** Tells boards of one model apart. */
        readonly serial_number?: string;
      };
    };

/** A simulator plugin, and whatever options it takes. */
export interface SimulatorConnection<Reference = TripleInput> {
  readonly simulator: Reference;
  readonly options?: Readonly<Record<string, unknown>>;
  /** Whether time passes only in calls of `board`'s `step`. False by default. */
  readonly stepped?: boolean;
}

/** How a robot is reached: on a simulator, or over a link to its board. */
export type RobotConnection = (SimulatorConnection | BoardConnection) & CollisionKeys;

/** A provider that runs a robot file. */
export interface RobotEntry {
  readonly kind: "robot";
  /** The robot file. With `inline` there is none, and only this path's folder counts. */
  readonly robot: string;
  /** What the robot file would hold, if the entry gave that in place of a path. */
  readonly inline?: Readonly<Record<string, unknown>>;
  /** @internal Where `inline` stands in the runtime file. */
  readonly places?: Places;
  /** The kinematic simulator by default. */
  readonly connection: (SimulatorConnection<PluginReference> | BoardConnection) & CollisionKeys;
  readonly never_flash: boolean;
  /** What to do when the board holds firmware that is not ours. */
  readonly overwrite_firmware: "ask" | "always" | "never";
  /** Our firmware makes its outputs safe after this long without a frame. 500 by default. */
  readonly watchdog_ms: number;
  /** How long a board may stay silent after its port is opened. 4000 by default. */
  readonly boot_timeout_ms: number;
}

/** A robot entry as users write it. */
export type RobotEntryInput = Partial<
  Omit<RobotEntry, "kind" | "connection" | "inline" | "places">
> & {
  readonly robot: string;
  readonly connection?: RobotConnection;
};

/** A robot entry that holds the content of a robot file in place of its path. */
export type InlineRobotEntryInput = Omit<RobotEntryInput, "robot"> & {
  readonly robot: Readonly<Record<string, unknown>>;
};

const DEFAULT_SIMULATOR = "@bowler-sdk/bowler-plugin-simulator-kinematic";

/** That of a robot whose entry names none. */
export function defaultConnection(): SimulatorConnection<PluginReference> {
  return { simulator: parsePluginReference(DEFAULT_SIMULATOR, process.cwd()) };
}

/** The host and port of a board on the network. */
export function parseUdpAddress(text: string): { host: string; port: number } | undefined {
  return parseHostAndPort(text, 1866);
}

const usbId = z.int().min(0).max(0xffff);

const connection = z
  .strictObject({
    simulator: pluginReference("simulator").optional(),
    options: z.record(z.string(), z.unknown()).optional().describe("The simulator's own settings."),
    stepped: z
      .boolean()
      .optional()
      .describe(
        "Whether simulated time passes only when you call `step` on the device `board`. Default: `false`.",
      ),
    serial: z.string().min(1).optional().describe("The path of a serial port."),
    baud: z
      .int()
      .min(300)
      .optional()
      .describe(
        "The serial port's speed. Default: `500000` for a board, or what the driver of a servo bus says.",
      ),
    udp: z
      .string()
      .refine(parseUdpAddress, "expected host or host:port")
      .optional()
      .describe(
        "A board on the network, as `host` or `host:port`. The port is 1866 unless you give one.",
      ),
    hid: z
      .strictObject({
        vendor: usbId.describe("Its USB vendor id."),
        product: usbId.describe("Its USB product id."),
        serial_number: z
          .string()
          .optional()
          .describe("Its serial number, which tells boards of one model apart."),
      })
      .optional()
      .describe("A board that is a USB HID device."),
    ...collisionKeys,
  })
  .refine(
    ({ simulator, serial, udp, hid }) => [simulator, serial, udp, hid].filter(Boolean).length === 1,
    "expected exactly one of simulator, serial, udp and hid",
  )
  .refine(({ baud, serial }) => !baud || serial, { path: ["baud"], error: "goes with serial" })
  .refine(({ stepped, simulator }) => !stepped || simulator, {
    path: ["stepped"],
    error: "goes with simulator",
  })
  .refine(({ options, simulator }) => !options || simulator, {
    path: ["options"],
    error: "goes with simulator",
  });

/** The keys of a robot entry. They share a mapping with the other kinds', so all are optional. */
export const robotKeys = {
  robot: mappingOrPath.optional().describe("The path of a robot file, or the content of one."),
  connection: connection
    .optional()
    .describe(
      "For a `robot`, the hardware or the simulator that it runs on. Default: the kinematic simulator.",
    ),
  never_flash: z
    .boolean()
    .optional()
    .describe(
      "For a `robot`, whether writing firmware to its board is forbidden. Default: `false`.",
    ),
  overwrite_firmware: z
    .enum(["ask", "always", "never"])
    .optional()
    .describe(
      "For a `robot`, whether to overwrite firmware on its board that is not ours. Default: `ask`.",
    ),
  watchdog_ms: z
    .int()
    .min(50)
    .max(60_000)
    .optional()
    .describe(
      "For a `robot`, its board makes the outputs safe after this long without a message. Default: `500`.",
    ),
  boot_timeout_ms: z
    .int()
    .min(100)
    .max(120_000)
    .optional()
    .describe(
      "For a `robot`, how long its board may stay silent after the port is opened. Default: `4000`.",
    ),
};

export function resolveRobotEntry(
  entry: z.output<z.ZodObject<typeof robotKeys>> & { robot: z.output<typeof mappingOrPath> },
  baseDir: string,
  places?: Places,
): RobotEntry {
  const written = entry.connection ?? { simulator: DEFAULT_SIMULATOR };
  const obstacles = written.obstacles?.map((obstacle) => resolveMesh(obstacle, baseDir));
  const given = { ...written, ...(obstacles && { obstacles }) } as Partial<SimulatorConnection>;
  return {
    kind: "robot",
    ...(typeof entry.robot === "string"
      ? { robot: resolveUserPath(entry.robot, baseDir) }
      : inlineSource(entry.robot, baseDir, places)),
    connection: given.simulator
      ? { ...given, simulator: parsePluginReference(given.simulator, baseDir) }
      : (given as BoardConnection),
    never_flash: entry.never_flash ?? false,
    overwrite_firmware: entry.overwrite_firmware ?? "ask",
    watchdog_ms: entry.watchdog_ms ?? 500,
    boot_timeout_ms: entry.boot_timeout_ms ?? 4000,
  };
}

/** An address, such as `package://`, is left for the robot's process to look up. */
function resolveMesh(obstacle: ObstacleSpec, baseDir: string): ObstacleSpec {
  const { mesh } = obstacle;
  if (mesh === undefined || /^[a-z]{2,}:\/\//i.test(mesh)) return obstacle;
  return { ...obstacle, mesh: resolveUserPath(mesh, baseDir) };
}
