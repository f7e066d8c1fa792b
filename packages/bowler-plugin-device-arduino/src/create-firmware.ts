import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { BuildTarget, FirmwareGenerator, FirmwareRequest } from "@bowler-sdk/plugins";
import { joinDrivers, typeTable } from "./join-drivers.js";

/** Raise it with every change to the core, the AVR layer or a standard driver that boards need. */
const VERSION = 2;

/** A piece of C: its text, or the URL of its file. */
export type SourcePart = string | URL;

/** What {@link createFirmware} needs to know of a chip. */
export interface HardwareLayer {
  readonly target: BuildTarget;
  /** They come first, and define the macros that `driver-api.h` and `chip-api.h` list. */
  readonly headers: readonly SourcePart[];
  /** They define the functions that those two files declare. */
  readonly sources: readonly SourcePart[];
  /** Whether they define the I2C functions and `I2C_SAFE_BYTES`, which a chip may go without. */
  readonly hasI2c?: boolean;
  /** Raise it, from 0, when boards should be flashed for a fix to the layer. Never lower it. */
  readonly revision?: number;
}

/**
 * The firmware of a device type, made of the Bowler core and a chip's hardware layer. It takes a
 * resource type's driver from the chip's name, or else from `portable`, or else from the platform.
 *
 * @example
 * ```ts
 * import { createFirmware } from "@bowler-sdk/bowler-plugin-device-arduino";
 *
 * const firmware = createFirmware({
 *   target: {
 *     platform: "samd",
 *     chip: "samd21g18",
 *     clockHz: 48_000_000,
 *     flashBytes: 253_952,
 *     ramBytes: 30_000,
 *     upload: { protocol: "sam-ba", bauds: [115_200] },
 *   },
 *   headers: [new URL("samd21.h", import.meta.url)],
 *   sources: [new URL("samd21.c", import.meta.url)],
 * });
 * console.log(firmware.version);
 * ```
 */
export function createFirmware(layer: HardwareLayer): FirmwareGenerator {
  const { target, revision = 0 } = layer;
  const version = VERSION + revision;
  return {
    target,
    version,
    ...(layer.hasI2c && { i2cDriver: asset("core/i2c-bus.c") }),
    chooseDriver: (sources) =>
      [target.chip, "portable", target.platform].find((key) => key in sources),
    generate: (request) => generate(layer, version, request),
  };
}

export function asset(path: string): URL {
  return new URL(`assets/${path}`, import.meta.url);
}

/** Joins the firmware's parts and the drivers into one C file. It holds no pin of any robot. */
async function generate(
  { headers, sources }: HardwareLayer,
  version: number,
  { drivers, baud }: FirmwareRequest,
): Promise<string> {
  const apis = ["driver-api.h", "chip-api.h", "core/link.c"].map(asset);
  const before = await join([...headers, ...apis, ...sources]);
  const after = await join(["core/resources.c", "core/rpc.c"].map(asset));
  const sorted = drivers.toSorted((a, b) => a.id - b.id);
  const program = [
    `#define FIRMWARE_VERSION ${version}`,
    `#define LINK_BAUD ${baud}UL`,
    before,
    joinDrivers(sorted, `${before}\n${after}`),
    `#line 1 "types"\n#define TYPES ${typeTable(sorted)}`,
    after,
  ].join("\n");
  const hash = createHash("sha256").update(program).digest().subarray(0, 8);
  return `#define FIRMWARE_HASH ${hash.join(", ")}\n${program}`;
}

async function join(parts: readonly SourcePart[]): Promise<string> {
  const texts = parts.map(async (part) => {
    if (typeof part === "string") return `#line 1 "layer"\n${part}`;
    const name = JSON.stringify(part.pathname.split("/").at(-1));
    return `#line 1 ${name}\n${await readFile(part, "utf8")}`;
  });
  return (await Promise.all(texts)).join("\n");
}
