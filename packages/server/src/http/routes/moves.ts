import { BowlerError, tipArguments, waypointArguments } from "@bowler-sdk/core";
import * as z from "zod";
import { route } from "../route.js";
import { argument, unwrap } from "../wire/requests.js";

const MAX_WAIT_MS = 60_000;
const CALLER = "http";

const target = z
  .record(z.string(), z.unknown())
  .describe(
    "x, y and z, and optionally qw, qx, qy and qz, or approach as a list of three numbers.",
  );

// Strict, because a misspelt key would start another move than was meant.
const request = z.strictObject({
  device_handle: z.string(),
  function_name: z.string(),
  args: z.record(z.string(), argument).optional(),
  target: target.optional(),
  waypoints: z.array(target).optional(),
  lease: z.string().optional().describe("The token of the caller's lease."),
});

export const moveRoutes = [
  route({
    method: "POST",
    path: "/v0/moves",
    summary: "Start a move of a limb, and get a `ticket` with which to wait for it",
    body: request,
    response: "Move",
    async handle({ runtime, moves, body }) {
      const { device_handle, function_name, lease } = body;
      const args = argumentsOf(body);
      const { ticket, move } = await moves.add((signal) =>
        runtime.moves.start(device_handle, function_name, args, { caller: CALLER, lease, signal }),
      );
      const { id, durationMs, unknownStart } = move;
      return { ticket, move_id: id, duration_ms: durationMs, unknown_start: unknownStart };
    },
  }),
  route({
    method: "POST",
    path: "/v0/moves/stop",
    summary:
      "Brake a limb, whoever moved it, and get a `ticket` that is `arrived` once the limb is at rest",
    body: z.strictObject({ device_handle: z.string() }),
    response: "Ticket",
    async handle({ runtime, moves, body }) {
      // The limb is braked even if there is no room for its ticket.
      const arrival = runtime.moves.stop(body.device_handle, { caller: CALLER });
      arrival.catch(() => undefined);
      return { ticket: (await moves.add(() => Promise.resolve({ arrival }))).ticket };
    },
  }),
  route({
    method: "GET",
    path: "/v0/moves/{ticket}",
    summary:
      "The `state` of a move. If it ended without arriving, the reply is a failure that says why",
    query: z.object({
      wait_ms: z.coerce
        .number()
        .int()
        .min(0)
        .max(MAX_WAIT_MS)
        .optional()
        .describe("Hold the answer back for this long, unless the move ends sooner."),
    }),
    response: "MoveState",
    async handle({ moves, params: [ticket = ""], query: { wait_ms }, response }) {
      if (!wait_ms) return { state: await moves.stateOf(ticket) };
      const over = new AbortController();
      const timer = setTimeout(() => over.abort(), wait_ms);
      response.on("close", () => over.abort());
      try {
        return { state: await moves.stateOf(ticket, over.signal) };
      } finally {
        clearTimeout(timer);
      }
    },
  }),
  route({
    method: "POST",
    path: "/v0/moves/{ticket}/cancel",
    summary: "Brake a move. It ends as CANCELLED once the limb is at rest",
    response: "Empty",
    handle({ moves, params: [ticket = ""] }) {
      moves.cancel(ticket);
      return {};
    },
  }),
];

function argumentsOf({
  args = {},
  target,
  waypoints,
}: z.output<typeof request>): Readonly<Record<string, unknown>> {
  const plain = Object.fromEntries(
    Object.entries(args).map(([name, value]) => [
      name,
      typeof value === "object" ? unwrap(value) : value,
    ]),
  );
  if (target && waypoints)
    throw new BowlerError("INVALID_ARGUMENT", "expected a target or waypoints, but found both");
  if (target) return tipArguments(target, plain);
  return waypoints ? waypointArguments(waypoints, plain) : plain;
}
