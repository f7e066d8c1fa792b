// A machine's API narrowed by the declarations that `bowler types` writes. Only the compiler sees it.
import type { Value } from "@bowler-sdk/adpp";
import type { CallOptions, CallResult } from "../model/control.js";
import type { DeviceState, DeviceStatus, Reading, State } from "../model/state.js";
import type { Limb } from "../services/limbs/types.js";
import type { ScriptContext } from "../services/scripts/types.js";
import type { Runtime } from "./runtime.js";

/** `Parent[Key]`, or `never` if it has no such key. */
export type MemberOf<Parent, Key> = Key extends keyof Parent ? Parent[Key] : never;

/** The types of one device's signals, by id, in a `Machine` from `bowler types`. */
export type SignalsOf<Machine, Handle> = MemberOf<MemberOf<Machine, Handle>, "signals">;

/** The `args` and `results` of one device's functions, by name, in a `Machine` from `bowler types`. */
export type FunctionsOf<Machine, Handle> = MemberOf<MemberOf<Machine, Handle>, "functions">;

/** What follows the name in a typed call. The arguments may be left out only when none is required. */
export type TypedCallArguments<Args, Options extends unknown[]> =
  Record<string, never> extends Args ? [args?: Args, ...Options] : [args: Args, ...Options];

/** What a typed call resolves to. A result is undefined if the provider gave it no value. */
export type TypedCallResult<Types> = Omit<CallResult, "results"> & {
  readonly results: {
    readonly [Name in keyof Types]: Extract<Value, { type: Types[Name] | "unknown" }>["value"];
  };
};

/** `call` on one known machine. */
export type TypedCall<Machine, Options extends unknown[]> = <
  Handle extends keyof Machine & string,
  Name extends keyof FunctionsOf<Machine, Handle> & string,
>(
  handle: Handle,
  name: Name,
  ...rest: TypedCallArguments<MemberOf<FunctionsOf<Machine, Handle>[Name], "args">, Options>
) => Promise<TypedCallResult<MemberOf<FunctionsOf<Machine, Handle>[Name], "results">>>;

/** `signal` on one known machine. A reading has its declared type, or `unknown` without a value. */
export type TypedSignalReader<Machine> = <
  Handle extends keyof Machine & string,
  Id extends keyof SignalsOf<Machine, Handle> & string,
>(
  handle: Handle,
  signalId: Id,
) => Extract<Reading, { type: SignalsOf<Machine, Handle>[Id] | "unknown" }> | undefined;

/** The handles of a known machine's limbs. */
export type LimbsOf<Machine> = {
  [Handle in keyof Machine]: "set_joints" | "stop_move" extends keyof FunctionsOf<Machine, Handle>
    ? Handle
    : never;
}[keyof Machine] &
  string;

/** The names of the joints that a known limb can move. */
export type JointsOf<Machine, Handle> = Exclude<
  keyof MemberOf<MemberOf<FunctionsOf<Machine, Handle>, "set_joints">, "args"> & string,
  "duration_ms"
>;

/** `limb` on one known machine. */
export type TypedLimbFinder<Machine, Options extends unknown[]> = <Handle extends LimbsOf<Machine>>(
  handle: Handle,
  ...rest: Options
) => Limb<JointsOf<Machine, Handle>>;

/** The ids of a known machine's robots. */
export type RobotIdsOf<Machine> = {
  [Handle in keyof Machine]: Handle extends `${infer Id}/body` ? Id : never;
}[keyof Machine];

/** The devices of one robot, by their own names: `arm` for `desk/arm`. */
export type RobotDevicesOf<Machine, Id extends string> = {
  [Handle in keyof Machine as Handle extends `${Id}/${infer Own}` ? Own : never]: Machine[Handle];
};

/** The state cache of one known machine. */
export interface TypedState<Machine> extends Pick<State, "devices"> {
  signal: TypedSignalReader<Machine>;
  device(handle: keyof Machine & string): DeviceState | undefined;
  status(handle: keyof Machine & string): DeviceStatus | undefined;
}

/** What `startRuntime<Machine>()` gives: a runtime in which a wrong name or type does not compile. */
export interface TypedRuntime<Machine> extends Omit<Runtime, "call" | "limb" | "state"> {
  call: TypedCall<Machine, [options?: CallOptions]>;
  limb: TypedLimbFinder<Machine, [options?: Pick<CallOptions, "source" | "caller">]>;
  readonly state: TypedState<Machine>;
}

/** A script's context on one known machine. Name `RobotId` if that has several robots. */
export interface TypedScriptContext<
  Machine,
  RobotId extends string = RobotIdsOf<Machine> & string,
> extends Omit<ScriptContext, "call" | "limb" | "state" | "robot"> {
  readonly call: TypedCall<Machine, [options?: { readonly lease?: string }]>;
  readonly limb: TypedLimbFinder<Machine, []>;
  readonly state: Omit<TypedState<Machine>, "status">;
  readonly robot:
    | {
        readonly id: RobotId;
        readonly call: TypedCall<RobotDevicesOf<Machine, RobotId>, []>;
        readonly limb: TypedLimbFinder<RobotDevicesOf<Machine, RobotId>, []>;
        readonly signal: TypedSignalReader<RobotDevicesOf<Machine, RobotId>>;
      }
    | undefined;
}
