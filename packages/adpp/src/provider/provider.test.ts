import { describe, expect, it, vi } from "vitest";
import {
  AdppError,
  createProvider,
  defineDevice,
  toArguments,
  type CallRequest,
  type Value,
} from "../index.js";
import { codeOf, connect, greeted } from "../testing/pair.js";

const double = (value: number): Value => ({ type: "double", value });

function heater() {
  const did: string[] = [];
  const device = defineDevice({
    id: "heater",
    type: "test.heater",
    functions: {
      set: {
        args: {
          watts: { type: "double", min: 0, max: 10 },
          mode: { type: "string", allowedValues: ["a", "b"], optional: true },
        },
        run: ({ watts }) => did.push(`set ${watts}`),
      },
      ramp: {
        run: (_, { signal }) =>
          new Promise((resolve) =>
            signal.addEventListener("abort", () => resolve(did.push("ramp ended"))),
          ),
      },
    },
    safeState: () => did.push("safe"),
  });
  return { device, did };
}

const set = (watts: number, rest: Partial<CallRequest> = {}) => ({
  deviceId: "heater",
  functionName: "set",
  args: { watts: double(watts) },
  ...rest,
});

describe("a provider's calls", () => {
  it("are refused before Hello, and wait for the provider to be ready", async () => {
    const { device, did } = heater();
    let beReady!: () => void;
    const { client } = connect([device], {
      ready: () => new Promise<void>((resolve) => (beReady = resolve)),
    });
    expect(await codeOf(client.call(set(1)))).toBe("FAILED_PRECONDITION");
    const call = client.hello().then(() => client.call(set(2)));
    expect((await client.hello()).metadata).toMatchObject({
      conformance_level: "2",
      max_frame_bytes: "1048576",
    });
    expect(did).toEqual([]);
    beReady();
    await call;
    expect(did).toEqual(["set 2"]);
  });

  it("are validated before the handler runs", async () => {
    const { device, did } = heater();
    const client = await greeted(device);
    const wrong: [CallRequest, string][] = [
      [set(1, { deviceId: "" }), "INVALID_ARGUMENT"],
      [set(1, { deviceId: "cooler" }), "NOT_FOUND"],
      [set(1, { functionName: "" }), "INVALID_ARGUMENT"],
      [set(1, { functionName: "toString" }), "NOT_FOUND"],
      [set(1, { functionId: 9 }), "NOT_FOUND"],
      [set(1, { args: {} }), "INVALID_ARGUMENT"],
      [set(1, { args: { watts: { type: "int64", value: 1n } } }), "INVALID_ARGUMENT"],
      [set(1, { args: { watts: double(1), extra: double(1) } }), "INVALID_ARGUMENT"],
      [
        set(1, { args: { watts: double(1), mode: { type: "string", value: "c" } } }),
        "INVALID_ARGUMENT",
      ],
      [set(-1e-9), "OUT_OF_RANGE"],
      [set(10.1), "OUT_OF_RANGE"],
      [set(NaN), "INVALID_ARGUMENT"],
      [set(Infinity), "INVALID_ARGUMENT"],
      [set(1, { deadline: NaN }), "INVALID_ARGUMENT"],
      [set(1, { deadline: Date.now() - 1 }), "DEADLINE_EXCEEDED"],
    ];
    expect(await Promise.all(wrong.map(([call]) => codeOf(client.call(call))))).toEqual(
      wrong.map(([, code]) => code),
    );
    await client.call(set(0, { functionId: 1, functionName: "ignored" }));
    expect(did).toEqual(["set 0"]);
  });

  it("run once for each idempotency key, except for the safe state", async () => {
    const { device, did } = heater();
    const client = await greeted(device);
    const key = { idempotencyKey: "k" };
    const safe = { deviceId: "heater", functionName: "safe_state", ...key };
    for (const call of [set(1, key), set(1, key), safe, safe]) await client.call(call);
    expect(await codeOf(client.call(set(2, key)))).toBe("INVALID_ARGUMENT");
    expect(did).toEqual(["set 1", "safe", "safe"]);
  });

  it("are told to end when their deadline passes", async () => {
    const { device, did } = heater();
    const client = await greeted(device);
    expect(
      await codeOf(
        client.call({ deviceId: "heater", functionName: "ramp", deadline: Date.now() + 300 }),
      ),
    ).toBe("DEADLINE_EXCEEDED");
    expect(did).toEqual(["ramp ended"]);
  });

  it("are not answered OK when they block past their deadline", async () => {
    let deadline = 0;
    const block = () => {
      while (Date.now() <= deadline);
    };
    const client = await greeted(
      defineDevice({ id: "bus", type: "test.bus", functions: { block: { run: block } } }),
    );
    deadline = Date.now() + 300;
    expect(await codeOf(client.call({ deviceId: "bus", functionName: "block", deadline }))).toBe(
      "DEADLINE_EXCEEDED",
    );
  });

  it("give way to the safe state, which has the last word", async () => {
    const { device, did } = heater();
    const client = await greeted(device);
    const calls = [
      { deviceId: "heater", functionName: "ramp" },
      set(5),
      { deviceId: "heater", functionName: "safe_state" },
    ];
    expect(await Promise.all(calls.map((call) => codeOf(client.call(call))))).toEqual([
      "OK",
      "FAILED_PRECONDITION",
      "OK",
    ]);
    expect(did).toEqual(["ramp ended", "safe", "safe"]);
  });

  it("hold back the read that directly follows them, and no other", async () => {
    let speed = 0;
    let finish!: () => void;
    const spin = {
      run: () => new Promise<void>((resolve) => (finish = resolve)).then(() => (speed = 1)),
    };
    const signals = { speed: { type: "double", read: () => speed } } as const;
    const client = await greeted(
      defineDevice({ id: "d", type: "t", signals, functions: { spin } }),
    );
    const read = async () => (await client.readSignals({ deviceId: "d" })).values[0]?.value.value;
    const [call, readBack, poll] = [client.call({ deviceId: "d", functionId: 1 }), read(), read()];
    expect(await poll).toBe(0);
    finish();
    expect((await Promise.all([call, readBack]))[1]).toBe(1);
  });

  it("report a handler's failure, and a result that it forgot", async () => {
    const fail = (error: unknown) => ({ run: () => Promise.reject(error) });
    const functions = {
      busy: fail(new AdppError("UNAVAILABLE", "bus busy")),
      bug: fail(Object.assign(new Error("no port"), { code: "ENOENT" })),
      forgetful: { results: { n: { type: "int64" as const } }, run: () => ({}) },
    };
    const client = await greeted(defineDevice({ id: "d", type: "t", functions }));
    const call = (functionName: string) =>
      client.call({ deviceId: "d", functionName }).catch((error) => error);
    expect(await call("busy")).toMatchObject({ code: "UNAVAILABLE", message: "bus busy" });
    expect(await call("bug")).toMatchObject({ code: "INTERNAL", details: { code: "ENOENT" } });
    expect(await call("forgetful")).toMatchObject({
      code: "INTERNAL",
      message: expect.stringContaining('"n"'),
    });
  });
});

describe("the edges of each type", () => {
  it.each([
    ["int64", [-(2n ** 63n), 2n ** 63n - 1n, 0n, -1n]],
    ["uint64", [0n, 2n ** 64n - 1n, 2n ** 53n + 1n]],
    ["double", [0, -0, Number.MAX_VALUE, Number.MIN_VALUE]],
    ["bool", [false]],
    ["string", ["", "\ufeff\0é😀"]],
    ["bytes", [new Uint8Array()]],
  ] as const)("survive as a %s argument, result, reading and bound", async (type, edges) => {
    for (const edge of edges) {
      let held: unknown;
      const bounds =
        typeof edge === "bigint" || typeof edge === "number" ? { min: edge, max: edge } : {};
      const client = await greeted({
        id: "d",
        type: "t",
        signals: { x: { type, read: () => held as never } },
        functions: {
          keep: {
            args: { x: { type, ...bounds } },
            results: { x: { type } },
            run: ({ x }) => ({ x: (held = x) }),
          },
        },
      });
      const spec = (await client.describeDevice("d")).functions[0]!;
      expect(spec.args[0]).toMatchObject(bounds);
      const { results } = await client.call({
        deviceId: "d",
        functionId: 1,
        args: toArguments(spec, { x: edge }),
      });
      const { values } = await client.readSignals({ deviceId: "d" });
      expect([results.x, values[0]?.value]).toEqual([
        { type, value: edge },
        { type, value: edge },
      ]);
    }
  });

  it("are not reached by a conversion that loses anything", async () => {
    const args = {
      i: { type: "int64", optional: true },
      u: { type: "uint64", optional: true },
      s: { type: "string", optional: true },
    } as const;
    const client = await greeted(
      defineDevice({ id: "d", type: "t", functions: { f: { args, run() {} } } }),
    );
    const spec = (await client.describeDevice("d")).functions[0]!;
    for (const plain of [
      { i: 1.5 },
      { i: 2 ** 53 },
      { i: 2n ** 63n },
      { i: "1" },
      { i: true },
      { u: -1 },
      { u: 2n ** 64n },
      { s: 1 },
      { s: "\ud800" },
      { s: null },
    ]) {
      expect(() => toArguments(spec, plain)).toThrow(
        expect.objectContaining({ code: "INVALID_ARGUMENT" }),
      );
    }
  });
});

describe("a provider's reads", () => {
  const sensor = (refresh = () => {}) =>
    defineDevice({
      id: "s",
      type: "t",
      refresh,
      signals: {
        live: { type: "int64", read: async () => 7 },
        old: {
          type: "double",
          staleAfterMs: 1000,
          default: false,
          read: () => ({ value: 1, ageMs: 2000 }),
        },
        cached: { type: "double", default: false, read: () => ({ value: 1, ageMs: 5000 }) },
        broken: {
          type: "bool",
          default: false,
          read: () => Promise.reject(new Error("open circuit")),
        },
        mistyped: { type: "int64", default: false, read: () => 0.5 },
        unset: { type: "double", default: false, read: () => undefined },
      },
    });

  it("give the default signals, and a true quality for each of the others", async () => {
    const client = await greeted(sensor());
    const qualities = async (signalIds: string[], minTimestamp?: number) =>
      (await client.readSignals({ deviceId: "s", signalIds, minTimestamp })).values.map(
        ({ quality }) => quality,
      );
    expect((await client.readSignals({ deviceId: "s" })).values).toEqual([
      {
        signalId: "live",
        value: { type: "int64", value: 7n },
        quality: "OK",
        timestamp: expect.any(Number),
        metadata: {},
      },
    ]);
    expect(await qualities(["old", "cached", "broken", "mistyped", "unset"])).toEqual([
      "STALE",
      "OK",
      "FAULT",
      "FAULT",
      "UNKNOWN",
    ]);
    expect(await qualities(["live", "cached"], Date.now() - 1000)).toEqual(["OK", "STALE"]);
    expect(await codeOf(qualities(["live", "nope"]))).toBe("NOT_FOUND");
  });

  it("decide its health", async () => {
    const refresh = vi.fn();
    const client = await greeted(sensor(refresh));
    refresh.mockRejectedValueOnce(new Error("no answer"));
    expect(await codeOf(client.readSignals({ deviceId: "s" }))).toBe("UNAVAILABLE");
    expect(await client.getHealth()).toMatchObject({
      provider: { state: "DEGRADED" },
      devices: [{ state: "UNREACHABLE", message: "no answer" }],
    });
    await client.readSignals({ deviceId: "s" });
    expect((await client.listDevices({ includeHealth: true })).health).toMatchObject([
      { state: "OK", lastSeen: expect.any(Number) },
    ]);
  });
});

describe("a provider", () => {
  it("makes every device safe when its client goes, even if one fails to", async () => {
    const { device, did } = heater();
    const stuck = defineDevice({
      id: "stuck",
      type: "t",
      safeState: () => Promise.reject(new Error("jammed")),
    });
    const { client, served } = connect([stuck, device]);
    await client.handshake();
    client.close();
    await expect(served).rejects.toThrow("stuck: jammed");
    expect(did).toEqual(["safe"]);
  });

  it.each([
    [{ x: { type: "int64", min: 0.5 } }, /bound 0.5/],
    [{ x: { type: "uint64", min: -1 } }, /bound -1/],
    [{ x: { type: "double", min: 2, max: 1 } }, /minimum of 2/],
    [{ x: { type: "double", allowedValues: ["a"] } }, /allowedValues/],
    [{ x: { type: "float" } }, /"float"/],
    [{ x: { type: "double", maximum: 10 } }, /argument x has the key "maximum"; expected .* max,/],
  ])("refuses the arguments %j", (args, text) => {
    const devices = [{ id: "d", type: "t", functions: { f: { args: args as never, run() {} } } }];
    expect(() => createProvider({ name: "p", version: "1", devices })).toThrow(text);
  });

  it.each([
    [{ functions: { f: { requires_lease: true, run() {} } } }, /function f .*"requires_lease"/],
    [{ functions: { f: { category: "read", run() {} } } }, /category "read"/],
    [{ signals: { s: { type: "bool", stale_after_ms: 5, read() {} } } }, /"stale_after_ms"/],
  ])("refuses %j rather than pass over what was meant", (parts, text) => {
    const devices = [{ id: "d", type: "t", ...parts }];
    expect(() => createProvider({ name: "p", version: "1", devices })).toThrow(text);
  });

  it("keeps the id of safe_state when a function is added", async () => {
    const { device, did } = heater();
    const functions = { ...device.functions, later: { id: 50, run: () => did.push("later") } };
    const { client } = connect([{ ...device, functions, safeStateId: 3 }]);
    await client.handshake();
    await client.call({ deviceId: "heater", functionId: 3, args: {} });
    expect(did).toEqual(["safe"]);
  });

  it("takes an instance of a class with fields of its own", async () => {
    class Counter {
      count = 0;
      run() {
        this.count++;
      }
    }
    const step = new Counter();
    const { client } = connect([{ id: "d", type: "t", functions: { step } }]);
    await client.handshake();
    await client.call({ deviceId: "d", functionName: "step", args: {} });
    expect(step.count).toBe(1);
  });
});
