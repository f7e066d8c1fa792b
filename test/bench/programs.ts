import { fileURLToPath } from "node:url";
import type { ProviderConfigInput } from "bowler-sdk";

/** The path of one of the programs in this folder. */
export function program(name: string): string {
  return fileURLToPath(new URL(`${name}.js`, import.meta.url));
}

/** A `command` provider with the devices `m0`, `m1` and so on. */
export function motors(id: string, count = 1): ProviderConfigInput {
  return { id, command: process.execPath, args: [program("motor-provider"), String(count)] };
}

/** A `command` provider with the devices `card0`, `card1` and so on. */
export function cards(id: string, count = 1, thermometers = 2): ProviderConfigInput {
  const args = [program("card-provider"), String(count), String(thermometers)];
  return { id, command: process.execPath, args };
}

/** A `command` provider with the devices `t0`, `t1` and so on, which drive nothing. */
export function sensors(id: string, count: number): ProviderConfigInput {
  return { id, command: process.execPath, args: [program("sensor-provider"), String(count)] };
}

/** The `bowler` command's script. */
export const BOWLER = fileURLToPath(
  new URL("entries/bowler.js", import.meta.resolve("bowler-sdk")),
);
