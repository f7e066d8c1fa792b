import { fromArguments } from "../model/arguments.js";
import { AdppError } from "../model/errors.js";
import type { CallRequest, DeviceDescription, FunctionSpec } from "../model/messages.js";
import { describeValue, toValue, type Value } from "../model/values.js";
import { andThen, settled } from "./awaitable.js";
import { CallQueue } from "./call-queue.js";
import type { Awaitable, CallContext, DeviceDefinition } from "./definitions.js";
import { describe } from "./describe.js";
import { DeviceReader } from "./device-reader.js";
import type { PortLock } from "./port-lock.js";
import { ReplayCache } from "./replay-cache.js";

type Results = Record<string, Value>;

/** Serves one device: it validates each request and passes it to the definition's handlers. */
export class ServedDevice {
  readonly description: DeviceDescription;
  readonly reader: DeviceReader;
  readonly #definition: DeviceDefinition;
  readonly #port: PortLock | undefined;
  readonly #queue = new CallQueue();
  readonly #replays = new ReplayCache<Results>();

  constructor(definition: DeviceDefinition, providerName: string, port: PortLock | undefined) {
    this.#port = port;
    this.#definition = definition;
    this.description = describe(definition, providerName);
    this.reader = new DeviceReader(definition, port);
  }

  call(request: CallRequest): Awaitable<Results> {
    const spec = this.#findFunction(request);
    const args = fromArguments(spec, request.args ?? {});
    const { deadline, idempotencyKey } = request;
    if (Number.isNaN(deadline)) {
      throw new AdppError("INVALID_ARGUMENT", "the deadline is not a valid time");
    }
    if (deadline !== undefined && deadline < Date.now()) {
      throw new AdppError("DEADLINE_EXCEEDED", "the call's deadline had passed; it did not run");
    }
    const handler = this.#definition.functions?.[spec.name];
    // Only safe_state has no handler. It ignores keys, so that a stop is never skipped as a repeat.
    if (!handler) return this.makeSafe().then(safeStateResults);

    const work = (context: CallContext): Awaitable<Results> =>
      andThen(handler.run(args, context), (returned) => toResults(spec, returned));
    const run = (context: CallContext): Awaitable<Results> => {
      if (!this.#port) return work(context);
      return this.#port.run("call", () => {
        // A safe state may have passed it while it waited for the port.
        context.signal.throwIfAborted();
        return work(context);
      });
    };
    return this.#queue.run(
      idempotencyKey
        ? (context) => this.#replays.once(idempotencyKey, [spec.id, args], () => run(context))
        : run,
      deadline,
    );
  }

  /** Resolves with what `safeState` returned. */
  makeSafe(): Promise<unknown> {
    const safeState = (): unknown => settled(this.#definition.safeState?.());
    const port = this.#definition.safeState && this.#port;
    return this.#queue.preempt(port ? () => port.run("safe", safeState) : safeState);
  }

  #findFunction({ functionId, functionName }: CallRequest): FunctionSpec {
    if (!functionId && !functionName) {
      throw new AdppError("INVALID_ARGUMENT", "a call needs a function_id or a function_name");
    }
    const { id, functions } = this.description;
    const spec = functions.find((candidate) =>
      functionId ? candidate.id === functionId : candidate.name === functionName,
    );
    if (spec) return spec;
    const wanted = functionId ? `with id ${functionId}` : `"${functionName ?? ""}"`;
    throw new AdppError("NOT_FOUND", `device "${id}" has no function ${wanted}`);
  }
}

function safeStateResults(returned: unknown): Results {
  const { unverified } = Object(returned) as { unverified?: unknown };
  return typeof unverified === "string"
    ? { unverified: { type: "string", value: unverified } }
    : {};
}

function toResults(spec: FunctionSpec, returned: unknown): Results {
  const results: Results = {};
  for (const { name, type, required } of spec.results) {
    const plain = (returned as Record<string, unknown> | null | undefined)?.[name];
    if (plain === undefined && !required) continue;
    const value = toValue(type, plain);
    if (!value) {
      const problem = `should be of type ${type}, but is ${describeValue(plain)}`;
      throw new AdppError("INTERNAL", `${spec.name} ran, but its result "${name}" ${problem}`);
    }
    results[name] = value;
  }
  return results;
}
