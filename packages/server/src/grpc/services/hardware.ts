import { resolve } from "node:path";
import { BowlerError, GitFs, robotIdOf } from "@bowler-sdk/core";
import type { Checkout, RobotConnection, RobotEntry } from "@bowler-sdk/core";
import type { Kernel } from "../kernel.js";
import type { WireConnection } from "../messages.js";
import type { Methods } from "../method.js";
import { fileFromWire, jsonField } from "../specs.js";
import { gitOptions } from "./git-fs.js";

export function hardware(kernel: Kernel): Methods {
  const { runtime } = kernel;
  /** A provider reads its files again when it restarts, so they stay for as long as it does. */
  const checkouts = new Map<string, Checkout | undefined>();
  const hold = (id: string, checkout?: Checkout): void => {
    checkouts.get(id)?.release();
    checkouts.set(id, checkout);
  };
  const releaseAll = (): void => checkouts.forEach((checkout) => checkout?.release());
  runtime.stopped.then(releaseAll, releaseAll);

  return {
    async "Hardware.LoadRobot"(request, call) {
      const file = fileFromWire(request.file);
      const path = typeof file === "string" ? file : file.path;
      const entry = {
        id: request.id || robotIdOf(path),
        connection: request.connection ? connectionOf(request.connection) : undefined,
        never_flash: request.neverFlash,
        overwrite_firmware: (request.overwriteFirmware ||
          "ask") as RobotEntry["overwrite_firmware"],
      };
      const checkout =
        typeof file === "string"
          ? undefined
          : await new GitFs().checkout(file, gitOptions(kernel, call));
      try {
        const robot = checkout?.locate(path) ?? resolve(path);
        const devices = await runtime.loadRobot({ ...entry, robot }, call);
        hold(entry.id, checkout);
        return { id: entry.id, devices: devices.map(({ handle }) => handle) };
      } catch (error) {
        checkout?.release();
        throw error;
      }
    },
    async "Hardware.UnloadRobot"({ id }) {
      await runtime.removeProvider(id);
      hold(id);
      return {};
    },
  };
}

function connectionOf({ simulator, serial, udp, hid }: WireConnection): RobotConnection {
  if (serial) return { serial: serial.path, baud: serial.baud || undefined };
  if (udp !== undefined) return { udp };
  if (hid)
    return {
      hid: {
        vendor: hid.vendor,
        product: hid.product,
        serial_number: hid.serialNumber || undefined,
      },
    };
  // A method that this kernel does not know must not pass for a simulator.
  if (!simulator?.plugin) {
    throw new BowlerError(
      "INVALID_ARGUMENT",
      "connection needs one of simulator.plugin, serial, udp and hid",
    );
  }
  const { group, name, version } = simulator.plugin;
  const options = simulator.optionsJson
    ? jsonField("options_json", simulator.optionsJson)
    : undefined;
  return {
    simulator: { group, name, version: version || "*" },
    options: options as Record<string, unknown> | undefined,
  };
}
