// Outside node_modules, as in a clone or an updated kernel, only its path marks a frame as ours.
import { join } from "node:path";
import { buildCad } from "bowler-sdk";
import { expect, it } from "vitest";
import { tempFolder } from "../support/files.js";

it("a failure in a script's thread is not placed in the SDK's own source", async () => {
  const folder = tempFolder({
    "robot.yaml": "name: box\nbody: { cad: ./part.ts }",
    "part.ts": "export default 1;",
  });
  await expect(buildCad(join(folder, "robot.yaml"))).rejects.toThrow(
    /its default export is not a function$/,
  );
});
