import { ApiClient, serveHttp } from "bowler-sdk/server";
import { expect, it } from "vitest";
import { fakeProvider } from "../support/fake.js";
import { automationWith, ECHO, send, serve } from "./served.js";

const HANDLE = "echo/a b/c";
const callOf = (args: string, name = "set") =>
  `{"provider_id":"echo","device_id":"a b/c","function_name":"${name}","args":${args}}`;

it("carries every type exactly, to the device and back", async () => {
  const { ask, url, runtime } = await serve({ providers: [ECHO] });
  const values = [
    ["int64", '{"type":"int64","int64":-9223372036854775808}', -(2n ** 63n)],
    ["uint64", '{"type":"uint64","uint64":18446744073709551615}', 2n ** 64n - 1n],
    ["double", '{"type":"double","double":25.0}', 25],
    ["bool", '{"type":"bool","bool":true}', true],
    ["string", '{"type":"string","string":"é\\n\\"😀"}', 'é\n"😀'],
  ];
  for (const [name, json, value] of values) {
    expect((await ask("/v0/call", callOf(`{"${name}":${json}}`))).text).toContain(
      `"results":{"${name}":${json}}`,
    );
    expect(runtime.state.signal(HANDLE, name).value).toBe(value);
    expect((await ask(`/v0/state/echo/a%20b%2Fc?signal_id=${name}`)).text).toContain(
      `"value":${json}`,
    );
  }
  const bytes = await ask("/v0/call", callOf('{"bytes":{"type":"bytes","base64":"AAE"}}'));
  expect(bytes.json.results.bytes).toEqual({ type: "bytes", base64: "AAE=" });

  const { results } = await new ApiClient({ url }).call(HANDLE, "set", {
    uint64: 2n ** 53n + 1n,
    double: 3,
  });
  expect(results).toEqual({
    uint64: { type: "uint64", uint64: 2n ** 53n + 1n },
    double: { type: "double", double: 3 },
  });
});

it("refuses what would have to be cut, wrapped or guessed, and sends nothing", async () => {
  const { ask, runtime } = await serve({ providers: [ECHO] });
  const sent = [];
  runtime.onEvent((event) => event.type === "call" && event.result && sent.push(event));
  for (const [body, reason] of [
    [callOf('{"int64":{"type":"int64","int64":1.9}}'), "args.int64.int64: expected an integer"],
    [callOf('{"int64":{"type":"int64","int64":9007199254740990.6}}'), "expected an integer"],
    [callOf('{"int64":{"type":"int64","int64":9223372036854775808}}'), "expected an integer"],
    [callOf('{"uint64":{"type":"uint64","uint64":-1}}'), "from 0 to"],
    [callOf('{"uint64":{"type":"int64","int64":1}}'), "expected uint64, found int64"],
    [callOf('{"uint64":-1}'), "uint64"],
    [callOf('{"int64":9007199254740990.6}'), "expected int64, found double"],
    [callOf('{"double":9007199254740993}'), "double"],
    [callOf('{"double":1e999}'), "args.double"],
    [callOf('{"double":{"type":"double","double":null}}'), "expected a number"],
    [callOf('{"double":{"type":"unknown"}}'), "args.double.type"],
    [callOf('{"double":{"type":"double"}}'), "args.double.double"],
    [callOf('{"bytes":{"type":"bytes","base64":"A"}}'), "cut short"],
    [callOf('{"string":"\\ud800"}'), "string"],
    [callOf('{"double":1,"double":2}'), "repeated"],
    [callOf('{"__proto__":1}'), "__proto__"],
    [callOf("null"), "args"],
    [callOf("[".repeat(100_000)), "levels deep"],
    [callOf('{},"function_id":2'), "is refuse, not set"],
    ["{}", "provider_id: missing"],
    [Buffer.from([0x22, 0xff, 0x22]), "invalid JSON"],
  ]) {
    const { status, json } = await ask("/v0/call", body);
    expect([status, json.status.message]).toEqual([400, expect.stringContaining(reason)]);
  }
  expect((await ask("/v0/call", callOf(`{"string":"${"x".repeat(3e6)}"}`))).status).toBe(413);
  expect((await ask("/v0/state/echo/%E0")).status).toBe(400);
  expect(sent).toEqual([]);
});

it("maps each of a provider's refusals to its status", async () => {
  const { ask } = await serve({ providers: [ECHO] });
  for (const [code, status, named] of [
    ["OUT_OF_RANGE", 400, "INVALID_ARGUMENT"],
    ["NOT_FOUND", 404, "NOT_FOUND"],
    ["FAILED_PRECONDITION", 409, "FAILED_PRECONDITION"],
    ["UNIMPLEMENTED", 500, "INTERNAL"],
    ["RESOURCE_EXHAUSTED", 503, "UNAVAILABLE"],
    ["DEADLINE_EXCEEDED", 504, "DEADLINE_EXCEEDED"],
  ]) {
    const reply = await ask("/v0/call", callOf(`{"code":"${code}"}`, "refuse"));
    expect([reply.status, reply.json.status.code]).toEqual([status, named]);
  }
});

it("stops whatever the body says, and refuses calls until the latch is cleared", async () => {
  const { ask, runtime } = await serve({ providers: [ECHO] });
  await ask("/v0/call", callOf('{"double":5}'));
  expect((await ask("/v0/estop", "{oops")).json).toMatchObject({
    latched: true,
    safe_state_achieved: true,
    actions: [{ device_handle: HANDLE, function: "safe_state", success: true }],
  });
  await expect.poll(() => runtime.state.signal(HANDLE, "double").value).toBe(0);
  expect((await ask("/v0/runtime/status")).json.estop.latched).toBe(true);
  expect(await ask("/v0/call", callOf("{}"))).toMatchObject({
    status: 409,
    json: { status: { reason: "EMERGENCY_STOP" } },
  });
  expect((await ask("/v0/estop/clear", undefined, { method: "POST" })).json.latched).toBe(false);
  expect((await ask("/v0/call", callOf("{}"))).status).toBe(200);
});

it("leases a device to one caller, and tells others who holds it", async () => {
  const { ask, runtime, url } = await serve({ providers: [ECHO] });
  const terms = { device_handle: HANDLE, holder: "ada", duration_ms: 600_000 };
  const { token } = (await ask("/v0/leases", terms)).json.lease;
  expect((await ask("/v0/leases")).text).not.toContain(token);
  for (const refused of [await ask("/v0/leases", terms), await ask("/v0/call", callOf("{}"))]) {
    expect(refused).toMatchObject({
      status: 409,
      json: { status: { details: { holder: "ada" } } },
    });
  }
  await expect(new ApiClient({ url }).call(HANDLE, "set")).rejects.toMatchObject({
    code: "LEASE_HELD",
    details: { holder: "ada" },
  });
  expect((await ask("/v0/call", callOf(`{"double":5},"lease":"${token}"`))).status).toBe(200);

  await ask("/v0/leases/renew", { token, duration_ms: 50 });
  await expect.poll(() => runtime.state.signal(HANDLE, "double").value).toBe(0);
  expect((await ask("/v0/leases/renew", { token })).status).toBe(409);
  await ask("/v0/leases/release", { token: (await ask("/v0/leases", terms)).json.lease.token });
  expect((await ask("/v0/leases")).json.leases).toEqual([]);
});

it("shows a lost provider, and re-arms its device once it is back", async () => {
  const restart_policy = { enabled: true, max_attempts: 1, backoff_ms: [0] };
  const { ask, listen, runtime } = await serve({ providers: [{ ...ECHO, restart_policy }] });
  const { named } = await listen();
  process.kill(runtime.providers()[0].pid, "SIGKILL");
  await expect
    .poll(() => named("device_availability").map(({ available }) => available))
    .toEqual([false, true]);
  await expect.poll(() => named("provider_health_change").at(-1).state).toBe("AVAILABLE");
  expect(named("provider_health_change")[0].state).toBe("UNAVAILABLE");
  expect(named("quality_change")[0]).toMatchObject({
    old_quality: "OK",
    new_quality: "UNAVAILABLE",
  });

  expect((await ask("/v0/runtime/status")).json.device_loss_latched).toEqual([HANDLE]);
  expect((await ask("/v0/providers/health")).json.providers[0].last_error).not.toBeNull();
  expect((await ask("/v0/rearm", { device: HANDLE })).status).toBe(400);
  expect((await ask("/v0/rearm", { device_handle: HANDLE })).json.device_loss_latched).toEqual([]);
});

it("serves parameters, and the tree's status and nodes", async () => {
  const parameters = [
    { name: "n", type: "int64" },
    { name: "x", type: "double", default: 30, max: 50 },
  ];
  const tree =
    '<Sequence><GetParameterInt64 param="n" value="{n}"/><Script code="1 / gone"/></Sequence>';
  const { ask, listen } = await serve({ automation: automationWith(tree, { parameters }) });
  const { named } = await listen();
  expect((await ask("/v0/parameters", '{"name":"n","value":3.0}')).status).toBe(400);
  expect((await ask("/v0/parameters", '{"name":"n","value":9007199254740993}')).text).toContain(
    "9007199254740993",
  );
  for (const value of [30, 1e-9]) await ask("/v0/parameters", { name: "x", value });
  expect((await ask("/v0/parameters")).text).toContain(
    '"value":1e-9,"source":"operator","max":50.0',
  );
  expect((await ask("/v0/automation/status")).json).toMatchObject({
    execution_status: "idle",
    execution_reason: "mode_gate",
  });

  for (const mode of ["MANUAL", "AUTO"]) await ask("/v0/mode", { mode });
  await expect.poll(() => named("mode_change").at(-1)?.new_mode).toBe("FAULT");
  expect(named("parameter_change").slice(1)).toMatchObject([
    { old_value: "30.000000", new_value: "1e-9" },
  ]);
  expect([named("bt_error"), named("automation_fault")]).toMatchObject([
    [{ node: "Script" }],
    [{ locus: "Script" }],
  ]);
  expect((await ask("/v0/automation/status")).json).toMatchObject({
    bt_status: "ERROR",
    error_count: 1,
    execution_status: "failed",
    execution_reason: "engine_fault",
  });
  const nodes = await ask("/v0/automation/nodes");
  expect(nodes.json.nodes[1]).toMatchObject({ parent_id: 1, line: 2, last_result: "SUCCESS" });
  expect(nodes.text).toContain('"blackboard":{"n":9007199254740993}');
  expect((await ask("/v0/telemetry/status")).json).toMatchObject({
    enabled: false,
    running: false,
  });
});

it("says when its port is taken, and frees it when the runtime stops", async () => {
  const { runtime, url, listen, server } = await serve();
  const port = Number(new URL(url).port);
  await expect(serveHttp(runtime, { port })).rejects.toMatchObject({ code: "PORT_IN_USE" });
  expect((await send(`${url}/v0/devices`, { method: "HEAD" })).status).toBe(200);
  const { ended } = await listen();
  await runtime.stop();
  await ended;
  await expect
    .poll(() => new ApiClient({ url }).devices().catch(({ code }) => code))
    .toBe("UNREACHABLE");
  await server.close();
});

it("serves the whole state of a machine too large for one turn, or the devices asked for", async () => {
  const ids = Array.from({ length: 300 }, (_, index) => `é${index}`);
  const { ask } = await serve({
    providers: [fakeProvider("p", { devices: ids.map((id) => ({ id })) }).entry],
  });
  const idsAt = async (path: string) => (await ask(path)).json.devices.map((one) => one.device_id);
  expect(await idsAt("/v0/state")).toEqual(ids);
  const unknown = ids.slice(0, 200).map((_, index) => `device_handle=q/${index}`);
  expect(await idsAt(`/v0/state?${unknown.join("&")}&device_handle=p/%C3%A97`)).toEqual(["é7"]);
});
