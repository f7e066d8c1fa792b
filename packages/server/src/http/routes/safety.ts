import type { Lease } from "@bowler-sdk/core";
import * as z from "zod";
import { MAX_REASON_LENGTH } from "../../client/api-client.js";
import { route } from "../route.js";
import { leaseBody, reportBody } from "../wire/safety.js";

const duration = z.int().positive();

export const safetyRoutes = [
  route({
    method: "POST",
    path: "/v0/estop",
    summary:
      "Engage the emergency stop, which is no hardware stop. The reply says what was confirmed, unverified, failed or uncovered",
    body: z.object({ reason: z.string().max(MAX_REASON_LENGTH).optional() }),
    stops: true,
    response: "StopReport",
    async handle({ runtime, body }) {
      const report = await runtime.emergencyStop({ reason: body.reason ?? "asked for over HTTP" });
      return {
        latched: runtime.safety().latch !== undefined,
        latch_saved: report.latchSaved,
        ...reportBody(report),
        fault_engaged: report.faultEngaged,
      };
    },
  }),
  route({
    method: "POST",
    path: "/v0/estop/clear",
    asks: "Clearing the stop",
    summary: "Clear the emergency stop. Nothing moves, the mode stays, and the reply has `latched`",
    response: "Latch",
    async handle({ runtime }) {
      await runtime.clearEmergencyStop();
      return { latched: runtime.safety().latch !== undefined };
    },
  }),
  route({
    method: "POST",
    path: "/v0/rearm",
    asks: "Re-arming",
    summary:
      "Re-arm one lost device, or all that are back. The reply lists the devices that still await re-arming",
    // Strict, because a misspelt key would re-arm everything.
    body: z.strictObject({ device_handle: z.string().optional() }),
    response: "Arming",
    handle({ runtime, body }) {
      runtime.rearm(body.device_handle);
      return { device_loss_latched: runtime.safety().disarmed };
    },
  }),
  route({
    method: "GET",
    path: "/v0/leases",
    summary: "The leases in force, without their tokens",
    response: "Leases",
    handle: ({ runtime }) => ({ leases: runtime.leases.list().map(leaseBody) }),
  }),
  route({
    method: "POST",
    path: "/v0/leases",
    asks: "A lease",
    summary:
      "Take a lease on a device, and get its `token`. If the lease expires, the device is made safe",
    body: z.object({
      device_handle: z.string(),
      holder: z.string().min(1).max(200),
      duration_ms: duration,
    }),
    response: "Lease",
    handle: ({ runtime, body: { device_handle, holder, duration_ms } }) =>
      heldBody(runtime.leases.acquire(device_handle, { holder, durationMs: duration_ms })),
  }),
  route({
    method: "POST",
    path: "/v0/leases/renew",
    summary: "Renew a lease, so that its duration starts again",
    body: z.object({ token: z.string(), duration_ms: duration.optional() }),
    response: "Lease",
    handle: ({ runtime, body }) => heldBody(runtime.leases.renew(body.token, body.duration_ms)),
  }),
  route({
    method: "POST",
    path: "/v0/leases/release",
    summary: "Release a lease, and leave the outputs as they are",
    body: z.object({ token: z.string() }),
    response: "Empty",
    handle({ runtime, body }) {
      runtime.leases.release(body.token);
      return {};
    },
  }),
];

function heldBody(lease: Lease): object {
  return { lease: { ...leaseBody(lease), token: lease.token } };
}
