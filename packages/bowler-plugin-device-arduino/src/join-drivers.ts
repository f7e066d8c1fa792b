import type { FirmwareDriver } from "@bowler-sdk/plugins";
import { definitionsOf, macrosOf } from "./c-names.js";

/**
 * The drivers as one text. A plugin's macros end with its drivers, and a name of its that `others`
 * or an earlier plugin also define is changed.
 */
export function joinDrivers(drivers: readonly FirmwareDriver[], others: string): string {
  const taken = new Set([...definitionsOf(others), ...macrosOf(others)]);
  const plugins = [...new Set(drivers.map(({ plugin }) => plugin))];
  const parts = plugins.map((plugin, index) => {
    const own = drivers.filter((driver) => driver.plugin === plugin);
    const text = own.map(({ source }) => source).join("\n");
    const names = [...new Set(definitionsOf(text))].filter((name) => name !== "DRIVER");
    const clashing = names.filter((name) => taken.has(name));
    for (const name of names) taken.add(name);
    const macros = [...new Set([...clashing, ...macrosOf(text)])];
    return [
      ...macros.map((name) => `#pragma push_macro("${name}")`),
      ...clashing.map((name) => `#undef ${name}\n#define ${name} ${name}_of_plugin_${index}`),
      ...own.map(driverPart),
      ...macros.map((name) => `#pragma pop_macro("${name}")`),
    ];
  });
  return parts.flat().join("\n");
}

/** The rows of the firmware's table of types. */
export function typeTable(drivers: readonly FirmwareDriver[]): string {
  const rows = drivers.map(
    ({ id, sendLength, receiveLength, fingerprint }) =>
      `{${id}, ${sendLength}, ${receiveLength}, ${fingerprint}U, &driver_${id}}`,
  );
  return rows.join(", ");
}

/** `#line` makes the compiler's complaints name the driver and its own line. */
function driverPart({ id, name, source }: FirmwareDriver): string {
  return `#undef DRIVER\n#define DRIVER driver_${id}\n#line 1 ${JSON.stringify(name)}\n${source}\n`;
}
