import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeRobot } from "bowler-sdk/robot";
import { ApiClient } from "bowler-sdk/server";
import { expect, it } from "vitest";
import { fakeProvider } from "../support/fake.js";
import { tempFolder } from "../support/files.js";
import { boxDae, boxStl, measure } from "../support/meshes.js";
import { send, serve } from "./served.js";

const ROBOT = `name: r
body: { visuals: [{ sphere: { radius: 1 } }, { mesh: base.stl, scale: 2 }], collision: [{ mesh: other.stl }] }
limbs:
  - name: arm
    links: [{ name: a, dh: [{}], visuals: [{ mesh: arm.dae }, { mesh: cut.stl }, { mesh: absent.stl }], collision: [] }]`;

function robotFolder() {
  const folder = tempFolder({
    "r.yaml": ROBOT,
    "base.stl": boxStl([1, 2, 3]),
    "other.stl": boxStl([1, 1, 1]),
    "arm.dae": boxDae([0.5, 0.25, 1]),
    "cut.stl": boxStl([1, 1, 1]).subarray(0, 200),
  });
  return { folder, robot: join(folder, "r.yaml") };
}

it("gives a robot's meshes to whoever has the token, and again only if they changed", async () => {
  const { folder, robot } = robotFolder();
  const http = { auth_enabled: true, auth_token: "s3cret-token" };
  const { url } = await serve({ http, providers: [{ id: "r", robot }] });
  const api = new ApiClient({ url, token: http.auth_token });
  expect(measure(await api.mesh("r", 0))).toEqual({ low: [0, 0, 0], high: [2, 4, 6], volume: 48 });
  const arm = await api.mesh("r", 1);
  expect(measure(arm).high).toEqual([500, 250, 1000]);
  expect(arm.colors).toEqual([{ first: 2, count: 10, color: [1, 0, 0.5, 1] }]);

  const address = `${url}/v0/robots/r/meshes/0`;
  expect((await send(address)).status).toBe(401);
  const authorization = `Bearer ${http.auth_token}`;
  const { etag } = (await send(address, { headers: { authorization } })).headers;
  const again = () => send(address, { headers: { authorization, "if-none-match": etag } });
  expect(await again()).toMatchObject({ status: 304, text: "" });
  writeFileSync(join(folder, "base.stl"), boxStl([4, 4, 4]));
  expect((await again()).status).toBe(200);
  expect(measure(await api.mesh("r", 0)).high).toEqual([8, 8, 8]);
  const { paths } = (await send(`${url}/v0/openapi.json`, { headers: { authorization } })).json;
  expect(paths).toHaveProperty(["/v0/robots/{provider_id}/meshes/{number}", "get"]);

  for (const obstacle of [{ sphere: { radius: 1 } }, { name: "rock", mesh: "other.stl", scale: 3 }])
    await api.call("r/body", "set_obstacle", {
      obstacle: JSON.stringify({ ...obstacle, pose: { x: 9000 } }),
    });
  expect(measure(await api.obstacleMesh("r", 0)).high).toEqual([3, 3, 3]);
  const askFor = async (name: string) =>
    (await send(`${url}/v0/robots/r/obstacle-meshes/${name}`, { headers: { authorization } }))
      .status;
  expect(await Promise.all(["1", "rock", "other.stl"].map(askFor))).toEqual([404, 404, 404]);
  await api.call("r/body", "remove_obstacle", { name: "rock" });
  expect(await askFor("0")).toBe(404);
});

it("gives no other file, whatever a request or another provider says", async () => {
  const { folder, robot } = robotFolder();
  const tags = { "bowler.description": JSON.stringify(await describeRobot(robot)) };
  const other = fakeProvider("other", { devices: [{ id: "body", tags }] });
  const { ask, log, runtime } = await serve({ providers: [other.entry] });
  await runtime.loadRobot({ id: "r", robot });
  expect(runtime.device("other/body").tags).toEqual(tags);
  const refusal = async (path: string) => {
    const { status, json } = await ask(`/v0/robots/${path}`);
    return `${status} ${json.status.reason}`;
  };
  const path = encodeURIComponent(join(folder, "other.stl"));
  for (const name of ["3", "4", "-1", "0.0", "length", "base.stl", "..%2Fother.stl", path])
    expect(await refusal(`r/meshes/${name}`), name).toBe("404 MESH_NOT_FOUND");
  expect(await refusal("other/meshes/0")).toBe("404 MESH_NOT_FOUND");
  expect(await refusal("other/obstacle-meshes/0")).toBe("404 MESH_NOT_FOUND");
  expect(await refusal("r/obstacle-meshes/0")).toBe("404 MESH_NOT_FOUND");
  expect(await refusal("nobody/meshes/0")).toBe("404 PROVIDER_NOT_FOUND");

  for (const time of [1, 2])
    expect(await refusal("r/meshes/2"), `${time}`).toBe("409 MESH_INVALID");
  expect(log.filter((line) => /cut\.stl .*a plain shape stands in/.test(line))).toHaveLength(1);
  await runtime.removeProvider("r");
  expect(await refusal("r/meshes/0")).toBe("404 PROVIDER_NOT_FOUND");
});
