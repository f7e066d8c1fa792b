import { BowlerError, type Device, type Runtime } from "@bowler-sdk/core";
import * as z from "zod";
import { lazyMap } from "../json-pieces.js";
import { route } from "../route.js";
import { capabilitiesBody, deviceBody, wholeBody } from "../wire/devices.js";

export const deviceRoutes = [
  route({
    method: "GET",
    path: "/v0/devices",
    summary:
      "Every device, even if its provider is down. `capabilities=true` adds their signals, functions and tags",
    query: z.object({
      capabilities: z.enum(["true", "false"]).optional().describe("Add capabilities and tags."),
    }),
    response: "Devices",
    handle: ({ runtime, query }) => ({
      devices: lazyMap(runtime.devices(), query.capabilities === "true" ? wholeBody : deviceBody),
    }),
  }),
  route({
    method: "GET",
    path: "/v0/devices/{provider_id}/{device_id}/capabilities",
    summary: "The signals and functions of a device",
    response: "Capabilities",
    handle({ runtime, params }) {
      const device = deviceAt(runtime, params);
      const capabilities = capabilitiesBody(device);
      return { provider_id: device.providerId, device_id: device.id, capabilities };
    },
  }),
];

/** The device that a path's provider and device ids name. */
export function deviceAt(runtime: Runtime, params: readonly string[]): Device {
  const handle = params.join("/");
  const device = runtime.device(handle);
  if (!device) throw new BowlerError("DEVICE_NOT_FOUND", `device not found: ${handle}`);
  return device;
}
