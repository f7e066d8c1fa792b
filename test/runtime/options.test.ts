import { startRuntime } from "bowler-sdk";
import { expect, it } from "vitest";

it("startRuntime says that a file's name is empty", async () => {
  await expect(startRuntime({ config: "" })).rejects.toThrow("the file's name is empty");
});

it.each([
  ["bowler.yaml", 'such as { config: "bowler.yaml" }'],
  [{ providers: [] }, "{ config: { providers } }"],
  [{ config: {}, safety: {} }, "{ config: { safety } }"],
  [{ data_dir: "here" }, 'did you mean "dataDir"?'],
])(
  "startRuntime refuses %j rather than start another machine than was meant",
  async (options, hint) => {
    await expect(startRuntime(options as never)).rejects.toMatchObject({
      code: "INVALID_ARGUMENT",
      message: expect.stringContaining(hint),
    });
  },
);
