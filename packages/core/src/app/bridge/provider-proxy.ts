import { AdppError, isSafeStateFunction } from "@bowler-sdk/adpp";
import type { AdppClient, CallRequest, DeviceDescription } from "@bowler-sdk/adpp";
import type { FunctionSpec, ReadRequest, ReadResponse, RequestHandlers } from "@bowler-sdk/adpp";
import { BowlerError } from "../../base/errors.js";
import type { CallResult } from "../../model/control.js";
import { OWN_RATES_TAG, SAFE_GAP_TAG, UNCOVERED_TAG } from "../../model/device.js";
import { UNVERIFIED_RESULT, type Device } from "../../model/device.js";
import { toRelayed } from "../../model/side-channel/carried-error.js";
import { plainValues, toResponse } from "../../runtime/control/call-result.js";
import type { CallRouter } from "../../runtime/control/call-router.js";
import { checkArguments } from "../../runtime/control/checked-call.js";
import { SAFE_CALL_KEY } from "../../runtime/nats/protocol.js";
import { findFunction, getFunction, type Registry } from "../../runtime/registry/registry.js";
import type { SafeState } from "../../runtime/safety/safe-state.js";
import type { ProviderHost } from "../../runtime/supervision/provider-host.js";
import type { Session } from "../../runtime/supervision/session.js";

const RELAYED = { source: "operator", caller: "bridge", relayed: true } as const;
const DONE: CallResult = { results: {}, types: {}, operationId: "" };

export interface ProxyParts {
  readonly registry: Registry;
  readonly host: ProviderHost;
  readonly router: CallRouter;
  readonly safeState: SafeState;
}

/** Answers a runtime's ADPP requests from one local provider, through that provider's own queue. */
export function providerProxy(
  { registry, host, router, safeState }: ProxyParts,
  providerId: string,
  session: Session,
): RequestHandlers {
  const read = (request: ReadRequest): Promise<ReadResponse> =>
    new Promise((succeed, reject) => {
      const send = (client: AdppClient): Promise<ReadResponse> => client.readSignals(request);
      // Silence is no loss of the device; if it lasts, the provider is restarted and the link ends.
      const fail = (error: AdppError): void =>
        reject(error.isStatus ? error : new AdppError("RESOURCE_EXHAUSTED", error.message));
      const { dispatcher } = session;
      // The runtime may be reading a slow probe, which must hold up nothing here either.
      const hasOwnRates = registry.find(`${providerId}/${request.deviceId}`)?.tags[OWN_RATES_TAG];
      if (hasOwnRates && dispatcher.takesReadsOutOfTurn)
        dispatcher.readOutOfTurn({ send, succeed, fail });
      else dispatcher.query({ send, succeed, fail });
    });

  const hasLocalSafeCalls = (device: Device): boolean =>
    safeState.plan.calls.some((call) => call.device === device && call.kind !== "function") ||
    safeState.plan.invalidCalls.some(({ handle }) => handle === device.handle);

  /** Safe calls from the bridge's own config reach the runtime as a `safe_state` function. */
  function describe(device: Device): DeviceDescription {
    if (!hasLocalSafeCalls(device)) return device;
    const { functions } = device;
    const tags = withCoverage(device);
    if (functions.some(isSafeStateFunction)) return { ...device, tags };
    const name = findFunction(device, "safe_state") ? "bridge_safe_state" : "safe_state";
    const id = Math.max(0, ...functions.map((spec) => spec.id)) + 1;
    return { ...device, tags, functions: [...functions, { ...SAFE_STATE, id, name }] };
  }

  /** The runtime cannot see the bridge's calls, so the tags must say what is left after them. */
  function withCoverage({ handle, tags }: Device): Device["tags"] {
    const left = safeState.plan.uncovered.find((device) => device.handle === handle);
    const others = Object.entries(tags).filter(
      ([key]) => key !== SAFE_GAP_TAG && key !== UNCOVERED_TAG,
    );
    return {
      ...Object.fromEntries(others),
      ...(left && { [UNCOVERED_TAG]: left.functions.join(" ") }),
    };
  }

  async function makeSafe(device: Device): Promise<CallResult> {
    const { actions } = await safeState.run("the runtime asked for it", { devices: [device] });
    const failure = actions.find(({ confirmed }) => !confirmed)?.failure;
    if (failure) throw new BowlerError(failure.code, failure.message);
    const unverified = actions.find((action) => action.unverified)?.unverified;
    if (unverified === undefined) return DONE;
    const results = { [UNVERIFIED_RESULT]: unverified };
    return { ...DONE, results, types: { [UNVERIFIED_RESULT]: "string" } };
  }

  async function route({
    deviceId,
    functionId,
    functionName = "",
    args = {},
    idempotencyKey,
  }: CallRequest): Promise<CallResult> {
    const device = registry.get(`${providerId}/${deviceId}`);
    const isSafe = idempotencyKey === SAFE_CALL_KEY;
    const own = findFunction(device, functionName || (functionId ?? 0));
    if (isSafe && (!own || isSafeStateFunction(own)) && hasLocalSafeCalls(device))
      return makeSafe(device);
    const call = checkArguments(
      device,
      own ?? getFunction(device, functionName),
      plainValues(args),
    );
    if (!isSafe || isSafeStateFunction(call.spec)) return router.send(call, RELAYED);
    router.cancelWaiting([device], { reason: "the runtime asked for it", calls: "none" });
    return router.sendSafe(call, true);
  }

  return {
    hello() {
      const { protocolVersion = "", name = "", version = "", metadata } = session.info ?? {};
      // The bridge's own queue sends a safe call after a running one, so the runtime need not wait.
      const ours = {
        transport: "nats",
        supports_wait_ready: "true",
        supports_preemption: "true",
        supports_read_back: "true",
        supports_deadlines: "false",
      };
      return { protocolVersion, name, version, metadata: { ...metadata, ...ours } };
    },
    waitReady: () => ({ diagnostics: session.diagnostics }),
    async listDevices() {
      await host.get(providerId).rediscover().catch(rethrowRelayed);
      return { devices: registry.of(providerId), health: [] };
    },
    describeDevice: ({ deviceId }) => describe(registry.get(`${providerId}/${deviceId}`)),
    readSignals: read,
    getHealth: () =>
      session.poller.health ??
      Promise.reject(new AdppError("UNAVAILABLE", "it has reported no health")),
    call: (request) =>
      route(request).then((result) => toResponse(request.deviceId, result), rethrowRelayed),
  };
}

const SAFE_STATE: Omit<FunctionSpec, "id" | "name"> = {
  description: "Make the calls that the bridge's file gives as safe",
  category: "ACTUATE",
  allowedModes: [],
  requiresLease: false,
  safetyProfile: "safe_state",
  minIntervalMs: 0,
  idempotent: true,
  args: [],
  results: [],
};

function rethrowRelayed(error: unknown): never {
  throw toRelayed(error);
}
