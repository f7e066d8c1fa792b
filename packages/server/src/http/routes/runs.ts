import * as z from "zod";
import { lazyMap } from "../json-pieces.js";
import { route } from "../route.js";
import { wholeText } from "../wire/requests.js";
import { runBody, runEventBody } from "../wire/runs.js";

const label = z.string().max(1000).nullish();
const names = z.array(z.string()).default([]);
const freeForm = z.record(z.string(), z.unknown()).optional();
const paging = z.object({ limit: wholeText.optional(), offset: wholeText.optional() });

function page<T>(
  items: readonly T[],
  { limit = Infinity, offset = 0 }: z.output<typeof paging>,
): T[] {
  return items.slice(offset, offset + limit);
}

export const runRoutes = [
  route({
    method: "POST",
    path: "/v0/runs",
    asks: "Opening a run",
    summary: "Open a run and start recording it. The reply has the new run",
    body: z
      .object({
        label,
        experiment_label: label,
        params: freeForm,
        tag_scope: z
          .object({ provider_ids: names, device_ids: names, signal_ids: names })
          .prefault({}),
      })
      .refine(
        (body) => !body.label || !body.experiment_label || body.label === body.experiment_label,
        "label and experiment_label differ",
      ),
    response: "Run",
    async handle({ runtime, body }) {
      const { provider_ids: providers, device_ids: devices, signal_ids: signals } = body.tag_scope;
      const details = { label: body.label || body.experiment_label || "", params: body.params };
      return {
        run: runBody(
          await runtime.runs.open({ ...details, scope: { providers, devices, signals } }),
        ),
      };
    },
  }),
  route({
    method: "GET",
    path: "/v0/runs",
    summary: "The runs, newest first",
    query: paging,
    response: "Runs",
    async handle({ runtime, query }) {
      const runs = page(await runtime.runs.list(), query);
      return { runs: lazyMap(runs, runBody), count: runs.length };
    },
  }),
  route({
    method: "GET",
    path: "/v0/runs/{run_id}",
    summary: "One run, with the path of its recording",
    response: "Run",
    handle: async ({ runtime, params: [id = ""] }) => ({
      run: runBody(await runtime.runs.get(id)),
    }),
  }),
  route({
    method: "POST",
    path: "/v0/runs/{run_id}/close",
    asks: "Closing a run",
    summary: "Close a run, and finish its recording",
    body: z.object({
      close_reason: z.enum(["operator_stop", "completed", "failed", "superseded"]).optional(),
    }),
    response: "Run",
    handle: async ({ runtime, params: [id = ""], body }) => ({
      run: runBody(await runtime.runs.close(id, body.close_reason)),
    }),
  }),
  route({
    method: "GET",
    path: "/v0/runs/{run_id}/events",
    summary: "A run's journal of notes, oldest first",
    query: paging,
    response: "RunEvents",
    async handle({ runtime, params: [id = ""], query }) {
      const events = page(await runtime.runs.events(id), query);
      return { events: lazyMap(events, runEventBody), count: events.length };
    },
  }),
  route({
    method: "POST",
    path: "/v0/runs/{run_id}/events",
    asks: "A note",
    summary: "Add a note to the open run",
    body: z.object({
      type: z.string().min(1).max(200),
      payload: freeForm,
      occurred_at_epoch_ms: z.int().min(0).optional(),
    }),
    response: "RunEvent",
    async handle({
      runtime,
      params: [id = ""],
      body: { type, payload, occurred_at_epoch_ms: occurredAt },
    }) {
      return {
        event: runEventBody(await runtime.runs.annotate(id, { type, payload, occurredAt })),
      };
    },
  }),
];
