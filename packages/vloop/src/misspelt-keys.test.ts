import { join } from "node:path";
import { expect, it } from "vitest";
import { tempFolder } from "../../../test/support/files.js";
import { defineTarget, ReferenceTarget, VloopClient } from "./index.js";

const { map } = defineTarget({ components: { loop: { parameters: { kp: { type: "Float64" } } } } });

it.each([
  [(memory) => VloopClient.connect({ memory, statefile: false }), "INVALID_OPTION", '"stateFile"'],
  [(memory) => ReferenceTarget.start({ map, memory, ofset: 8 }), "INVALID_OPTION", '"offset"'],
  [
    (memory) => ReferenceTarget.start({ map, memory, checks: { loop: () => "no" } }),
    "INVALID_OPTION",
    "root.loop",
  ],
  [
    async () => defineTarget({ components: { loop: { chek: () => "no" } } }),
    "INVALID_MAP",
    '"check"',
  ],
  [async () => defineTarget({ component: {} }), "INVALID_MAP", '"components"'],
])("refuses a misspelt name that would have been ignored (%#)", async (use, code, meant) => {
  await expect(use(join(tempFolder(), "memory"))).rejects.toMatchObject({
    code,
    message: expect.stringContaining(`did you mean ${meant}?`),
  });
});
