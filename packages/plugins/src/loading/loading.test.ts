import { describe, expect, it } from "vitest";
import { tempFolder } from "../../../../test/support/files.js";
import { parseTriple } from "../triple.js";
import { findPlugin } from "./find-plugin.js";
import { loadPlugin } from "./load-plugin.js";

const NAME = "@acme/bowler-plugin-toolchain-x";
const SOUND = "export default { compile() {}, flash() {} };";

function plugin(manifest: object = {}, code = SOUND) {
  const bowler = { kind: "toolchain", api: 1 };
  const whole = { name: NAME, version: "1.2.0", type: "module", bowler, ...manifest };
  return tempFolder({ "package.json": JSON.stringify(whole), "index.js": code });
}

const load = async (folder: string) => loadPlugin(await findPlugin({ folder }, []), "toolchain");

describe("finding a plugin", () => {
  it("takes the first source whose version is in the range, and runs none of its code", async () => {
    const [old, recent] = [plugin({}, "throw 1"), plugin({ version: "2.0.0" }, "throw 1")];
    const find = (range: string) =>
      findPlugin(parseTriple(NAME + range), [() => old, () => recent]);
    expect(await find("")).toMatchObject({ folder: old, kind: "toolchain", version: "1.2.0" });
    expect(await find("@^2")).toMatchObject({ folder: recent });
    await expect(find("@^3")).rejects.toMatchObject({
      code: "PLUGIN_VERSION_MISMATCH",
      message: `${NAME} is here as 1.2.0 and 2.0.0, outside the range ^3`,
    });
  });

  it("says when there is none", async () => {
    const missing = { name: "PluginError", code: "PLUGIN_NOT_FOUND" };
    await expect(findPlugin(parseTriple(NAME), [() => undefined])).rejects.toMatchObject(missing);
    await expect(findPlugin({ folder: tempFolder() }, [])).rejects.toMatchObject(missing);
  });

  it.each([
    [{ name: "toolchain-x" }, "INVALID_MANIFEST", /must start with/],
    [{ version: "one" }, "INVALID_MANIFEST", /semver/],
    [{ bowler: undefined }, "INVALID_MANIFEST", /needs "bowler": {"kind":"toolchain","api":1}/],
    [{ bowler: { kind: "device", api: 1 } }, "INVALID_MANIFEST", /has {"kind":"device"/],
    [{ bowler: { kind: "toolchain", api: 2 } }, "UNSUPPORTED_PLUGIN_API", /API 2/],
  ])("refuses the manifest %j", async (manifest, code, message) => {
    await expect(findPlugin({ folder: plugin(manifest) }, [])).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });
});

describe("loading a plugin", () => {
  it.each([
    [{ exports: { ".": { types: "./no.d.ts", import: "./index.js" } } }, SOUND],
    [{ main: "index" }, SOUND],
    [{ type: "commonjs" }, "module.exports = { compile() {}, flash() {} };"],
    [
      { type: "commonjs" },
      "exports.__esModule = true; exports.default = { compile() {}, flash() {} };",
    ],
  ])("finds the export with %j", async (manifest, code) => {
    expect(await load(plugin(manifest, code))).toHaveProperty("flash");
  });

  it.each([
    [
      {},
      "export default { compile() {} };",
      "INVALID_PLUGIN",
      /default.flash should be a function/,
    ],
    [{}, "export const compile = 1;", "INVALID_PLUGIN", /default should be an object/],
    [{}, "throw new Error('boom');", "PLUGIN_LOAD_FAILED", /x@1.2.0 failed while loading: boom/],
    [{ main: "dist/index.js" }, SOUND, "PLUGIN_LOAD_FAILED", /does it need building/],
  ])("names what is wrong with %j %s", async (manifest, text, code, message) => {
    await expect(load(plugin(manifest, text))).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  it("names a member deep inside a type", async () => {
    const folder = plugin(
      { name: "bowler-plugin-resource-x", bowler: { kind: "resource", api: 1 } },
      "export default { types: { led: { id: 300 } } };",
    );
    await expect(loadPlugin(await findPlugin({ folder }, []), "resource")).rejects.toMatchObject({
      details: { plugin: "bowler-plugin-resource-x@1.2.0", member: "default.types.led.id" },
    });
    await expect(load(folder)).rejects.toMatchObject({ code: "WRONG_PLUGIN_KIND" });
  });
});
