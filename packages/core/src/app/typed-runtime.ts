// A machine's API narrowed by the declarations that `bowler types` writes. Only the compiler sees it.
import type { Value } from "@bowler-sdk/adpp";
import type { CallOptions, CallResult } from "../model/control.js";
import type { DeviceState, DeviceStatus, Reading, State } from "../model/state.js";
import type { ScriptContext } from "../services/scripts/types.js";
import type { Runtime } from "./runtime.js";

type At<Parent, Key> = Key extends keyof Parent ? Parent[Key] : never;
type Names<Parent> = keyof Parent & string;
type Signals<Machine, Handle> = At<At<Machine, Handle>, "signals">;
type Functions<Machine, Handle> = At<At<Machine, Handle>, "functions">;

/** The arguments may be left out only when none is required. */
type Rest<Args, Options extends unknown[]> =
  Record<string, never> extends Args ? [args?: Args, ...Options] : [args: Args, ...Options];

type Result<Types> = Omit<CallResult, "results"> & {
  readonly results: {
    readonly [Name in keyof Types]: Extract<Value, { type: Types[Name] | "unknown" }>["value"];
  };
};

type Call<Machine, Options extends unknown[]> = <
  Handle extends Names<Machine>,
  Name extends Names<Functions<Machine, Handle>>,
>(
  handle: Handle,
  name: Name,
  ...rest: Rest<At<Functions<Machine, Handle>[Name], "args">, Options>
) => Promise<Result<At<Functions<Machine, Handle>[Name], "results">>>;

/** A reading is of its declared type, or of none while the provider has no value for it. */
type Read<Machine> = <Handle extends Names<Machine>, Id extends Names<Signals<Machine, Handle>>>(
  handle: Handle,
  signalId: Id,
) => Extract<Reading, { type: Signals<Machine, Handle>[Id] | "unknown" }> | undefined;

type RobotIds<Machine> = {
  [Handle in keyof Machine]: Handle extends `${infer Id}/body` ? Id : never;
}[keyof Machine];

type DevicesOf<Machine, Id extends string> = {
  [Handle in keyof Machine as Handle extends `${Id}/${infer Own}` ? Own : never]: Machine[Handle];
};

/** The state cache of one known machine. */
export interface TypedState<Machine> extends Pick<State, "devices"> {
  signal: Read<Machine>;
  device(handle: Names<Machine>): DeviceState | undefined;
  status(handle: Names<Machine>): DeviceStatus | undefined;
}

/** What `startRuntime<Machine>()` gives: a runtime in which a wrong name or type does not compile. */
export interface TypedRuntime<Machine> extends Omit<Runtime, "call" | "state"> {
  call: Call<Machine, [options?: CallOptions]>;
  readonly state: TypedState<Machine>;
}

/** A script's context on one known machine. Name `RobotId` if that has several robots. */
export interface TypedScriptContext<
  Machine,
  RobotId extends string = RobotIds<Machine> & string,
> extends Omit<ScriptContext, "call" | "state" | "robot"> {
  readonly call: Call<Machine, [options?: { readonly lease?: string }]>;
  readonly state: Omit<TypedState<Machine>, "status">;
  readonly robot:
    | {
        readonly id: RobotId;
        readonly call: Call<DevicesOf<Machine, RobotId>, []>;
        readonly signal: Read<DevicesOf<Machine, RobotId>>;
      }
    | undefined;
}
