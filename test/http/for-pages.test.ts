import { expect, it, onTestFinished } from "vitest";
import { FOREVER, PATIENT, script } from "../scripts/support.js";
import { fakeProvider } from "../support/fake.js";
import { send, serve } from "./served.js";

it("serves the console without the token, under a strict policy, and no other file", async () => {
  const { url } = await serve({ http: { auth_enabled: true, auth_token: "secret" } });
  const page = await send(url);
  expect(page).toMatchObject({ status: 200, text: expect.stringContaining("console/main.js") });
  expect(page.headers["content-security-policy"]).toMatch(
    /^default-src 'none'.*frame-ancestors 'none'/,
  );
  expect(page.headers["content-security-policy"]).not.toMatch(/unsafe|\*|data:|blob:/);

  const { headers } = await send(`${url}/console/main.js`, {
    headers: { "accept-encoding": "gzip" },
  });
  expect(headers["content-encoding"]).toBe("gzip");
  expect(Number(headers["content-length"])).toBeLessThan(70_000);
  const again = await send(`${url}/console/main.js`, {
    headers: { "if-none-match": headers.etag },
  });
  expect(again.status).toBe(304);
  expect((await send(`${url}/console/licences.txt`)).text).toMatch(/preact[^]*three[^]*uplot/);
  for (const name of ["..%2F..%2Findex.js", "nothing.js", "%00"]) {
    expect((await send(`${url}/console/${name}`)).status).toBe(404);
  }
});

it("refuses every write when it is read-only", async () => {
  const fake = fakeProvider("p");
  const { ask, url, runtime } = await serve({ providers: [fake.entry] }, { readOnly: true });
  fake.forget();
  const { paths } = (await send(`${url}/v0/openapi.json`)).json;
  const writes = Object.keys(paths).filter((path) => paths[path].post);
  expect(writes).toEqual(expect.arrayContaining(["/v0/call", "/v0/estop", "/v0/runs"]));
  for (const path of writes) {
    const body = { provider_id: "p", device_id: "motor", function_name: "start" };
    const { status, json } = await ask(path.replaceAll(/[{}]/g, ""), body);
    expect([path, status, json.status.reason]).toEqual([path, 403, "READ_ONLY"]);
  }
  expect(fake.ran()).toEqual([]);
  expect(runtime.safety().latch).toBeUndefined();
  expect((await ask("/v0/runtime/status")).json.read_only).toBe(true);
});

it("gives a page only the devices that it asks for", async () => {
  const fake = fakeProvider("p", { devices: [{ id: "a" }, { id: "b", tags: { k: "v" } }] });
  const { ask, listen, runtime } = await serve({ providers: [fake.entry] });
  const state = await ask("/v0/state?device_handle=p/b&device_handle=p/gone");
  expect(state.json.devices).toMatchObject([{ device_id: "b" }]);
  expect((await ask("/v0/devices?capabilities=true")).json.devices[1]).toMatchObject({
    tags: { k: "v" },
    capabilities: (await ask("/v0/devices/p/b/capabilities")).json.capabilities,
  });
  expect((await ask("/v0/providers/health?devices=false")).json.providers).toMatchObject([
    { kind: "command", recorded: false, restart_count: 0, devices: [] },
  ]);

  const [some, none] = [
    await listen({ readings_of: ["p/b"] }),
    await listen({ readings: false, calls: true }),
  ];
  for (const handle of ["p/a", "p/b"]) await runtime.call(handle, "set_speed", { rpm: 1 });
  await runtime.emergencyStop();
  await expect
    .poll(() => [some, none].map(({ named }) => named("safe_state").length))
    .toEqual([1, 1]);
  expect(new Set(some.named("state_update").map(({ device_id }) => device_id))).toEqual(
    new Set(["b"]),
  );
  expect(none.named("state_update")).toEqual([]);
  expect(none.named("call")).not.toEqual([]);
});

it("serves a script's variables, with their bytes only on request", async () => {
  const { ask, listen, runtime } = await serve();
  const { named } = await listen();
  const ended = new AbortController();
  onTestFinished(() => ended.abort());
  const file = script(`
    variable("a/b", { big: 2n ** 62n, list: [1, "x", NaN] });
    variable("pose", { $type: "transform", x: 1, y: 2, z: 3, qw: 1, qx: 0, qy: 0, qz: 0, child: "cam" });
    variable("eye", { $type: "image", format: "mono8", width: 2, height: 1, data: Uint8Array.of(0, 255) });
    ${FOREVER}`);
  runtime.runScript(file, { ...PATIENT, name: "s", signal: ended.signal }).catch(() => undefined);

  const image = { type: "image", format: "mono8", width: 2, height: 1, size: 2 };
  const items = [
    { type: "double", double: 1 },
    { type: "string", string: "x" },
    { type: "double", double: null },
  ];
  const entries = [
    { name: "big", value: { type: "int64", int64: 2n ** 62n } },
    { name: "list", value: { type: "list", items } },
  ];
  await expect
    .poll(() => named("variable_update"))
    .toMatchObject([
      { script: "s", name: "a/b", value: { type: "map", entries } },
      { name: "pose", value: { type: "transform", x: 1, y: 2, z: 3, child: "cam" } },
      { name: "eye", value: image },
    ]);
  expect(named("variable_update")[2].value).toEqual(image);
  expect((await ask("/v0/scripts")).json.scripts[0].variables[2]).toEqual({
    name: "eye",
    value: image,
  });
  const one = async (query: string) => (await ask(`/v0/scripts/variable?${query}`)).json;
  expect((await one("script=s&name=eye")).value).toEqual({ ...image, base64: "AP8=" });
  expect((await one("script=s&name=ear")).status.reason).toBe("VARIABLE_NOT_FOUND");
  expect((await one("script=t&name=eye")).status.reason).toBe("SCRIPT_NOT_FOUND");

  ended.abort();
  await expect
    .poll(() =>
      named("variable_update")
        .slice(3)
        .map(({ value }) => value),
    )
    .toEqual([null, null, null]);
});
