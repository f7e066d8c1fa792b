import { AdppError } from "@bowler-sdk/adpp";
import type { DeviceDefinition, FunctionDefinition, SignalDefinition } from "@bowler-sdk/adpp";
import type { Parameter, ParameterMap, ParameterValues, VloopClient } from "@bowler-sdk/vloop";
import { COVERS_ALL } from "../registry/device.js";
import { withStatus } from "./statuses.js";
import { describeParameter, fromWire, toArgument, toWire, wireType } from "./wire-types.js";

export interface DeviceOptions {
  readonly client: VloopClient;
  readonly send: (values: ParameterValues, signal: AbortSignal) => Promise<void>;
  readonly safeState: (() => Promise<void>) | undefined;
  /** The key under which the first device claims the memory. */
  readonly claim: string;
}

const RESULTS = {
  status: { type: "string", description: "active if a map showed it in use, else accepted" },
} as const;

/** Each component's parameters by device id. A target lets two components share a name. */
export function parametersByDevice(map: ParameterMap): Map<string, Parameter[]> {
  const devices = new Map<string, Parameter[]>();
  for (const { fullName, parameters } of map.components) {
    devices.set(fullName, [...(devices.get(fullName) ?? []), ...parameters]);
  }
  return devices;
}

export function componentDevices(options: DeviceOptions): DeviceDefinition[] {
  const { client, safeState, claim } = options;
  const types = new Map(client.map.components.map(({ fullName, type }) => [fullName, type]));
  return [...parametersByDevice(client.map)].map(([id, parameters], index) => ({
    id,
    type: `vloop.${types.get(id) ?? ""}`,
    tags: { ...(index === 0 && { "anolis.claim": claim }), ...(safeState && COVERS_ALL) },
    signals: Object.fromEntries(parameters.map((own) => [own.name, signalOf(own, client)])),
    functions: functionsOf(parameters, options),
    safeState,
    refresh() {
      if (client.phase !== "unresponsive") return;
      const details = { code: "TARGET_UNRESPONSIVE" };
      throw new AdppError("UNAVAILABLE", "the vloop target does not answer", { details });
    },
  }));
}

function signalOf(parameter: Parameter, client: VloopClient): SignalDefinition {
  const mediaType = parameter.arrayLength !== undefined && { media_type: "application/json" };
  return {
    type: wireType(parameter),
    description: describeParameter(parameter),
    read() {
      const { status, value } = client.state(parameter.fullName);
      return {
        value: value === undefined ? undefined : toWire(value),
        quality: status === "accepted" || status === "active" ? "OK" : "UNKNOWN",
        metadata: { status, ...mediaType },
      };
    },
  } as SignalDefinition;
}

function functionsOf(
  parameters: readonly Parameter[],
  { client, send }: DeviceOptions,
): Record<string, FunctionDefinition> {
  if (parameters.length === 0) return {};
  const run = (args: Readonly<Record<string, unknown>>, signal: AbortSignal): Promise<object> =>
    withStatus(async () => {
      const given = parameters.filter(
        ({ name }) => Object.hasOwn(args, name) && args[name] !== undefined,
      );
      if (given.length === 0) {
        throw new AdppError("INVALID_ARGUMENT", "configure needs at least one parameter");
      }
      const values = given.map((own) => [own.fullName, fromWire(own, args[own.name])] as const);
      await send(Object.fromEntries(values), signal);
      const isActive = given.every(({ fullName }) => client.state(fullName).status === "active");
      return { status: isActive ? "active" : "accepted" };
    });

  const setters = parameters.map((parameter): [string, FunctionDefinition] => [
    `set_${parameter.name}`,
    {
      description: `Set ${parameter.fullName}`,
      idempotent: true,
      args: { value: toArgument(parameter) },
      results: RESULTS,
      run: ({ value }, { signal }) => run({ [parameter.name]: value }, signal),
    },
  ]);
  const configure: FunctionDefinition = {
    description: "Set several parameters in one record, so that they take effect together",
    args: Object.fromEntries(
      parameters.map((own) => [own.name, { ...toArgument(own), optional: true }]),
    ),
    results: RESULTS,
    run: (args, { signal }) => run(args, signal),
  };
  return { ...Object.fromEntries(setters), configure };
}
