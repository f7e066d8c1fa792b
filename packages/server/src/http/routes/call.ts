import { BowlerError, type CallResult, type FunctionSpec } from "@bowler-sdk/core";
import * as z from "zod";
import { route } from "../route.js";
import { OK_OPENING, sendPieces } from "../send.js";
import { argument, integer, isWhole, unwrap } from "../wire/requests.js";
import { quoted, valueText } from "../wire/values.js";

const request = z
  .object({
    provider_id: z.string().regex(/^[^/]+$/, "expected a provider's id"),
    device_id: z.string().min(1),
    function_id: integer(0n, 2n ** 32n - 1n).optional(),
    function_name: z.string().optional(),
    args: z.record(z.string(), argument).optional(),
    lease: z.string().optional().describe("The token of the caller's lease."),
  })
  .refine(
    ({ function_id, function_name }) => function_id || function_name,
    "expected a function_id above 0 or a function_name",
  );

export const callRoute = route({
  method: "POST",
  path: "/v0/call",
  summary:
    "Call a function. The reply has its `results`, and comes once the device has been read again",
  body: z.compile(request),
  bigints: "always",
  response: "CallResult",
  async handle({ runtime, body, response }) {
    const { provider_id, device_id, function_name, lease } = body;
    const handle = `${provider_id}/${device_id}`;
    const selector = Number(body.function_id) || (function_name ?? "");
    const spec = runtime
      .device(handle)
      ?.functions.find(({ id, name }) => selector === id || selector === name);
    if (spec && function_name && function_name !== spec.name) {
      const problem = `function ${spec.id} of ${handle} is ${spec.name}, not ${function_name}`;
      throw new BowlerError("INVALID_ARGUMENT", problem);
    }

    const { args, mismatch } = plainArguments(body.args ?? {}, spec);
    try {
      const answer = await runtime.call(handle, selector, args, { caller: "http", lease });
      const ids = `"provider_id":${quoted(provider_id)},"device_id":${quoted(device_id)}`;
      const members = `${ids},"function_id":${spec?.id ?? 0},${answerText(answer)}`;
      return await sendPieces(response, [`${OK_OPENING}${members}}`]);
    } catch (error) {
      throw mismatch && (error as BowlerError).code === "INVALID_ARGUMENT" ? mismatch : error;
    }
  },
});

function answerText({ results, types, operationId }: CallResult): string {
  const values = Object.entries(results).map(
    ([name, value]) => `${quoted(name)}:${valueText(types[name], value)}`,
  );
  const operation = operationId && `,"operation_id":${JSON.stringify(operationId)}`;
  return `"post_call_poll_triggered":true,"results":{${values.join(",")}}${operation}`;
}

/**
 * A value that states its type must state the declared one. One that does not goes on as null,
 * which the router refuses, so that a closed mode or a lost provider is still reported first.
 */
function plainArguments(
  given: Readonly<Record<string, z.output<typeof argument>>>,
  spec: FunctionSpec | undefined,
): { args: Record<string, unknown>; mismatch: BowlerError | undefined } {
  const args: Record<string, unknown> = {};
  let mismatch: BowlerError | undefined;
  for (const [name, value] of Object.entries(given)) {
    const declared = spec?.args.find((arg) => arg.name === name)?.type;
    const stated = statedType(value);
    if (declared && stated && stated !== declared) {
      const problem = `argument "${name}": type mismatch; expected ${declared}, found ${stated}`;
      mismatch ??= new BowlerError("INVALID_ARGUMENT", problem, { details: { argument: name } });
      args[name] = null;
    } else {
      args[name] = typeof value === "object" ? unwrap(value) : value;
    }
  }
  return { args, mismatch };
}

function statedType(value: z.output<typeof argument>): string | undefined {
  if (typeof value === "object") return value.type;
  return typeof value === "number" && !isWhole(value) ? "double" : undefined;
}
