// Keeps a value of each type, and answers with what it was given.
import { AdppError, serveStdio } from "bowler-sdk/adpp";

const held = { double: 0, int64: 0n, uint64: 0n, bool: false, string: "", bytes: new Uint8Array() };
const each = (describe) =>
  Object.fromEntries(Object.keys(held).map((type) => [type, describe(type)]));
const any = each((type) => ({ type, optional: true }));

serveStdio({
  name: "echo",
  version: "1.0.0",
  devices: [
    {
      id: "a b/c",
      type: "test.echo",
      signals: each((type) => ({ type, read: () => held[type] })),
      functions: {
        set: { args: any, results: any, run: (args) => (Object.assign(held, args), args) },
        refuse: {
          args: { code: { type: "string" } },
          run({ code }) {
            throw new AdppError(code, "as asked");
          },
        },
      },
      safeState: () => (held.double = 0),
    },
  ],
});
