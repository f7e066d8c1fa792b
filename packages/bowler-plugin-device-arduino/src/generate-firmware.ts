import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { FirmwareDriver, FirmwareRequest } from "@bowler-sdk/plugins";

const BEFORE_DRIVERS = ["driver-api.h", "chip.c", "link.c"];
const AFTER_DRIVERS = ["resources.c", "rpc.c"];
const CLOCK_HZ = 16_000_000;

/** Joins the firmware's parts and the drivers into one C file. It holds no pin of any robot. */
export async function generateFirmware({ drivers, baud }: FirmwareRequest): Promise<string> {
  const divider = Math.round(CLOCK_HZ / 8 / baud);
  if (!(Math.abs(CLOCK_HZ / 8 / divider / baud - 1) < 0.025) || divider > 4096) {
    throw new Error(`a 16 MHz chip cannot make ${baud} baud; take 115200, 250000 or 500000`);
  }
  const sorted = drivers.toSorted((a, b) => a.id - b.id);
  const program = [
    `#define BAUD_DIVIDER ${divider}`,
    ...(await Promise.all(BEFORE_DRIVERS.map(part))),
    ...sorted.map(driverPart),
    `#line 1 "types"\n#define TYPES ${sorted.map(tableRow).join(", ")}`,
    ...(await Promise.all(AFTER_DRIVERS.map(part))),
  ].join("\n");
  const hash = createHash("sha256").update(program).digest().subarray(0, 8);
  return `#define FIRMWARE_HASH ${hash.join(", ")}\n${program}`;
}

async function part(name: string): Promise<string> {
  const source = await readFile(new URL(`assets/${name}`, import.meta.url), "utf8");
  return `#line 1 "${name}"\n${source}`;
}

/** `#line` makes the compiler's complaints name the driver and its own line. */
function driverPart({ id, name, source }: FirmwareDriver): string {
  return `#undef DRIVER\n#define DRIVER driver_${id}\n#line 1 ${JSON.stringify(name)}\n${source}\n`;
}

function tableRow({ id, sendLength, receiveLength, fingerprint }: FirmwareDriver): string {
  return `{${id}, ${sendLength}, ${receiveLength}, ${fingerprint}U, &driver_${id}}`;
}
