// Inventory, reads and health. Nothing here calls a function.
import { isDeepStrictEqual } from "node:util";
import type { DeviceDescription, SignalValue } from "../model/messages.js";
import type { Probe } from "./probe.js";
import {
  demand,
  demandCode,
  duplicateIn,
  NO_SUCH,
  some,
  type RuleContext,
  type Rule,
} from "./rule.js";

const HOUR_MS = 3_600_000;

export async function describeAll(probe: Probe): Promise<DeviceDescription[]> {
  const described: DeviceDescription[] = [];
  for (const { id } of (await probe.get("listDevices", { includeHealth: false })).devices) {
    described.push({ ...(await probe.get("describeDevice", { deviceId: id })), id });
  }
  return described;
}

export async function readAll(
  probe: Probe,
  { id, signals }: DeviceDescription,
): Promise<readonly SignalValue[]> {
  const signalIds = signals.map((signal) => signal.id);
  return (await probe.get("readSignals", { deviceId: id, signalIds })).values;
}

function readable({ devices }: RuleContext): readonly DeviceDescription[] {
  return some(
    devices.filter(({ signals }) => signals.length > 0),
    "no device has a signal",
  );
}

function identities(devices: readonly DeviceDescription[]): string[] {
  return devices
    .flatMap(({ id, signals, functions }) => [
      id,
      ...signals.map((signal) => `${id}/${signal.id}`),
      ...functions.map((spec) => `${id}/${spec.name}#${spec.id}`),
    ])
    .sort();
}

/** An id that is in only one of two listings. */
export function changedId(
  first: readonly DeviceDescription[],
  second: readonly DeviceDescription[],
): string | undefined {
  const [before, after] = [identities(first), identities(second)];
  return [...before, ...after].find((id) => before.includes(id) !== after.includes(id));
}

export const DEVICE_RULES: readonly Rule[] = [
  {
    name: "inventory.stable",
    level: 1,
    description: "device, signal and function ids stay the same",
    async check({ probe, devices }) {
      const changed = changedId(devices, await describeAll(probe));
      demand(changed === undefined, `${String(changed)} is in one listing and not in the next`);
    },
  },
  {
    name: "inventory.complete",
    level: 1,
    description: "every device, signal, function and argument has its own id and a type",
    check({ devices }) {
      const distinct = (what: string, ids: readonly (string | number)[]): void => {
        demand(ids.every(Boolean), `${what} is empty or 0`);
        demand(!duplicateIn(ids), `${what} is used twice: ${String(duplicateIn(ids))}`);
      };
      distinct(
        "a device id",
        devices.map(({ id }) => id),
      );
      for (const { id, signals, functions } of devices) {
        distinct(
          `a signal id of ${id}`,
          signals.map((signal) => signal.id),
        );
        distinct(
          `a function id of ${id}`,
          functions.map((spec) => spec.id),
        );
        distinct(
          `a function name of ${id}`,
          functions.map((spec) => spec.name),
        );
        const typed = [
          ...signals,
          ...functions.flatMap(({ args, results }) => [...args, ...results]),
        ];
        const untyped = typed.find(({ type }) => type === "unknown");
        demand(!untyped, `${String(untyped?.name)} of ${id} has no type`);
      }
    },
  },
  {
    name: "device.unknown",
    level: 1,
    description: "an unknown device gets NOT_FOUND",
    async check({ probe }) {
      const deviceId = NO_SUCH;
      demandCode("DescribeDevice", await probe.ask("describeDevice", { deviceId }), "NOT_FOUND");
      demandCode("ReadSignals", await probe.ask("readSignals", { deviceId }), "NOT_FOUND");
      demandCode("Call", await probe.ask("call", { deviceId, functionName: NO_SUCH }), "NOT_FOUND");
    },
  },
  {
    name: "read.defaults",
    level: 1,
    description: "a read that names no signal gives a stable, non-empty set of declared ones",
    async check(context) {
      for (const { id, signals } of readable(context)) {
        const read = async (): Promise<string[]> => {
          const { values } = await context.probe.get("readSignals", { deviceId: id });
          return values.map(({ signalId }) => signalId).sort();
        };
        const first = await read();
        demand(first.length > 0, `${id} gave no signal`);
        const undeclared = first.find((name) => !signals.some((signal) => signal.id === name));
        demand(
          undeclared === undefined,
          `${id} gave ${String(undeclared)}, which it does not declare`,
        );
        demand(isDeepStrictEqual(first, await read()), `${id} gave another set the second time`);
      }
    },
  },
  {
    name: "read.declared",
    level: 1,
    description: "every declared signal can be read, and has its declared type",
    async check(context) {
      for (const device of readable(context)) {
        const values = await readAll(context.probe, device);
        for (const { id, type } of device.signals) {
          const given = values.find(({ signalId }) => signalId === id);
          demand(given, `${device.id}/${id} was asked for and left out`);
          const found = given.value.type;
          const isAbsent = found === "unknown" && given.quality !== "OK";
          demand(found === type || isAbsent, `${device.id}/${id} is ${found}, declared as ${type}`);
        }
      }
    },
  },
  {
    name: "read.unknown-signal",
    level: 1,
    description: "an unknown signal always gets NOT_FOUND, or is always left out",
    async check(context) {
      const codes = new Set<string>();
      for (const { id, signals } of readable(context)) {
        for (const signalIds of [[NO_SUCH], [signals[0]?.id ?? "", NO_SUCH]]) {
          const reply = await context.probe.ask("readSignals", { deviceId: id, signalIds });
          demandCode(`an unknown signal of ${id}`, reply, "NOT_FOUND", "OK");
          const invented = reply.body?.values.some(({ signalId }) => signalId === NO_SUCH);
          demand(!invented, `${id} gave a value for a signal that it does not have`);
          codes.add(reply.code);
        }
      }
      demand(codes.size === 1, "it refused some such reads, and answered others");
    },
  },
  {
    name: "read.min-timestamp",
    level: 1,
    description: "a min_timestamp that cannot be met is no error",
    async check(context) {
      for (const { id } of readable(context)) {
        const request = { deviceId: id, minTimestamp: Date.now() + HOUR_MS };
        demandCode(`such a read of ${id}`, await context.probe.ask("readSignals", request), "OK");
      }
    },
  },
  {
    name: "read.stale",
    level: 1,
    description: "a value older than its stale_after_ms is not OK",
    async check(context) {
      const limited = readable(context).filter(({ signals }) =>
        signals.some((one) => one.staleAfterMs),
      );
      for (const device of some(limited, "no signal has a stale_after_ms")) {
        const asked = Date.now();
        for (const { signalId, timestamp = asked, quality } of await readAll(
          context.probe,
          device,
        )) {
          const limit = device.signals.find(({ id }) => id === signalId)?.staleAfterMs || Infinity;
          const age = Math.floor(asked - timestamp);
          demand(!(quality === "OK" && age > limit), `${device.id}/${signalId} is OK at ${age} ms`);
        }
      }
    },
  },
  {
    name: "read.stamped",
    level: 2,
    description: "every value has a valid timestamp and a quality",
    async check(context) {
      for (const device of readable(context)) {
        for (const { signalId, timestamp, quality } of await readAll(context.probe, device)) {
          demand(Number.isFinite(timestamp), `${device.id}/${signalId} has no valid timestamp`);
          demand(quality !== "UNSPECIFIED", `${device.id}/${signalId} has no quality`);
        }
      }
    },
  },
  {
    name: "health",
    level: 1,
    description: "GetHealth gives the provider's state, and names only listed devices",
    async check({ probe, devices }) {
      const health = await probe.get("getHealth", {});
      demand(health.provider.state !== "UNSPECIFIED", "the provider's state is UNSPECIFIED");
      const unlisted = health.devices.find(
        ({ deviceId }) => !devices.some(({ id }) => id === deviceId),
      );
      demand(!unlisted, `it reports on ${String(unlisted?.deviceId)}, which it does not list`);
    },
  },
];
