import { expect, it } from "vitest";
import { Policy } from "./policy.js";

it("gives a key only within its scope, and never to another host", async () => {
  const policy = new Policy();
  const statements = Object.entries({
    "api_key:any": "*",
    "api_key:arm": "github:repo:acme/arm",
    anonymous: "github:repo:acme/*",
  }).map(([credentials, scope]) => ({ credentialPolicy: { credentials, scopes: [scope] } }));
  expect(policy.replace({ version: "2021-05-01", statements })).toBeUndefined();

  const { credentials } = policy.before({
    credentials: async () => ({ username: "", password: "asked" }),
  });
  const passwordFor = async (remote: string) =>
    (await credentials!(remote, { signal: new AbortController().signal }))?.password;
  expect(await passwordFor("https://github.com/acme/arm.git")).toBe("arm");
  expect(await passwordFor("https://github.com/acme/arm2.git")).toBe("any");
  expect(await passwordFor("https://gist.github.com/ada/1f2e.git")).toBe("any");
  expect(await passwordFor("https://github.com.example/acme/arm.git")).toBe("asked");
  expect(await passwordFor("http://github.com/acme/arm.git")).toBe("asked");
});
