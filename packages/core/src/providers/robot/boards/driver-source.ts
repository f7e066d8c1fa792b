import { readFile } from "node:fs/promises";
import type { FirmwareGenerator, ResourceType } from "@bowler-sdk/plugins";

/** The lengths of a type's bytes, and the drivers that take them. */
export type Form = Pick<ResourceType, "sendLength" | "receiveLength" | "firmware">;

/** The source of the driver that a board's firmware takes for a type, if there is one. */
export async function readDriverSource(
  { firmware: drivers = {} }: Form,
  generator: FirmwareGenerator,
): Promise<string | undefined> {
  const read = async (given: string | URL): Promise<string> =>
    typeof given === "string" ? given : readFile(given, "utf8");
  let key: string | undefined = generator.target.platform;
  if (generator.chooseDriver) {
    // A file that cannot be read matters only if it is chosen.
    const sources = Object.entries(drivers).map(
      async ([name, given]) => [name, await read(given).catch(() => "")] as const,
    );
    key = generator.chooseDriver(Object.fromEntries(await Promise.all(sources)));
  }
  const chosen = key === undefined ? undefined : drivers[key];
  return chosen === undefined ? undefined : read(chosen);
}
