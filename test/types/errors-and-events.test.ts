import { join } from "node:path";
import { BowlerError, isBowlerError } from "bowler-sdk";
import { expect, it } from "vitest";
import { typeErrors } from "../support/compile.js";
import { tempFolder } from "../support/files.js";

const PRELUDE = `import { BowlerError, isBowlerError } from "bowler-sdk";
import type { ErrorCode, EventType, KnownErrorCode, ProviderKind, Runtime, RuntimeEvent } from "bowler-sdk";
declare const runtime: Runtime;
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function exactly<Wanted>(): <Found>(value: Found, ...wrong: Same<Found, Wanted> extends true ? [] : [never]) => void;
`;

const PROGRAMS = {
  "an error has typed details, and any string may be its code": `declare const error: unknown;
    if (isBowlerError(error)) {
      exactly<number | undefined>()(error.location?.line);
      if (error.code === "RATE_LIMITED") exactly<number | undefined>()(error.details.retryInMs);
      if (error.code === "TIMEOUT") exactly<"unknown" | undefined>()(error.details.effect);
      if (error.code === "DOOR_OPEN") exactly<unknown>()(error.details.door);
      const text: string = error.code;
    }`,
  "a code given to the guard makes its details certain": `runtime.call("a/b", "c").catch((error) => {
      if (isBowlerError(error, "RATE_LIMITED")) exactly<number>()(error.details.retryInMs);
      if (isBowlerError(error, "LEASE_HELD")) exactly<string>()(error.details.holder);
      if (isBowlerError(error, "DOOR_OPEN")) exactly<"DOOR_OPEN">()(error.code);
    });`,
  "the guard tells each class of error from a result": `
    import type { AdppError } from "bowler-sdk/adpp";
    import type { ApiError } from "bowler-sdk/client";
    import type { PluginError } from "bowler-sdk/plugins";
    import type { VloopError } from "bowler-sdk/vloop";
    declare const outcome: BowlerError | AdppError | ApiError | PluginError | VloopError | number;
    if (isBowlerError(outcome)) outcome.code; else exactly<number>()(outcome);
    const codes: string[] = ([] as unknown[]).filter(isBowlerError).map(({ code }) => code);`,
  "any string is a code, and the known ones stay listed": `new BowlerError(String(1), "text");
    exactly<"TIMEOUT">()(null! as Extract<ErrorCode, "TIMEOUT">);
    exactly<"robot">()(null! as Extract<ProviderKind, "robot">);
    exactly<"call">()(null! as Extract<EventType, "call">);
    // @ts-expect-error
    const code: KnownErrorCode = "TIMEOTU";`,
  "a provider may be of a later kind": `runtime.providers().filter(({ kind }) => kind === "plugin");`,
  "a filter takes a later type, and the known ones still narrow": `
    for await (const event of runtime.events({ types: ["mode_change", "alarm"] })) {
      if (event.type === "alarm") exactly<unknown>()(event.level);
      if (event.type === "gap") exactly<number>()(event.missed);
      if (event.type === "mode_change") exactly<string>()(event.reason);
    }
    runtime.events({ types: ["a"] as string[] });
    const onCall = (event: RuntimeEvent<"call">) => event.durationMs;
    runtime.onEvent((event) => event.type === "call" && onCall(event));`,
};

it("errors, events and kinds are typed, and any string still compiles", () => {
  const files = Object.entries(PROGRAMS).map(([name, code]) => [
    `${name.replaceAll(/\W+/g, "-")}.mts`,
    PRELUDE + code,
  ]);
  const root = tempFolder(Object.fromEntries(files));
  const errors = typeErrors(files.map(([name]) => join(root, name)));
  expect(errors.map((error) => error.slice(root.length + 1))).toEqual([]);
});

it("isBowlerError compares a code that it is given, and still serves as a filter", () => {
  const error = new BowlerError("TIMEOUT", "late");
  const system = Object.assign(new Error("late"), { code: "TIMEOUT" });
  expect([isBowlerError(error, "TIMEOUT"), isBowlerError(error, "CANCELLED")]).toEqual([
    true,
    false,
  ]);
  expect(isBowlerError(system, "TIMEOUT")).toBe(false);
  expect([system, error, 5, error].filter(isBowlerError)).toEqual([error, error]);
});
