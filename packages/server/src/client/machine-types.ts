// How the declarations of `bowler types` narrow the client. Without any, every name is allowed.
import type { ApiCallResult, ApiReading, ApiValue } from "./types.js";

/**
 * What a `Machine` from `bowler types` declares at a path of keys, such as
 * `["arm/arm", "signals", "tip_x"]`. It is `never` if the machine has nothing there.
 */
export type ApiDeclaration<Machine, Path> = Path extends readonly [infer Key, ...infer Rest]
  ? Key extends keyof Machine
    ? ApiDeclaration<Machine[Key], Rest>
    : never
  : Machine;

/** The handles (`provider/device`) of a `Machine`. Without one, any string. */
export type ApiHandle<Machine> = unknown extends Machine ? string : keyof Machine & string;

/** The names of one device's signals or functions. Without a `Machine`, any string. */
export type ApiMemberName<
  Machine,
  Handle,
  Group extends "signals" | "functions",
> = unknown extends Machine ? string : keyof ApiDeclaration<Machine, [Handle, Group]> & string;

/** The handles of a `Machine`'s limbs. Without one, any string. */
export type ApiLimbHandle<Machine> = unknown extends Machine
  ? string
  : {
      [Handle in keyof Machine]: "set_joints" | "stop_move" extends ApiMemberName<
        Machine,
        Handle,
        "functions"
      >
        ? Handle
        : never;
    }[keyof Machine] &
      string;

/** The names of the joints that a limb can move. Without a `Machine`, any string. */
export type ApiJointName<Machine, Handle> = unknown extends Machine
  ? string
  : Exclude<
      keyof ApiDeclaration<Machine, [Handle, "functions", "set_joints", "args"]> & string,
      "duration_ms"
    >;

/** A call's arguments by name. A bare value takes the type that the function declares. */
export type ApiArgumentValues = Readonly<
  Record<string, ApiValue | Uint8Array | boolean | bigint | number | string | undefined>
>;

/** Options of {@link ApiClient.call}. */
export interface ApiCallOptions {
  /** The token of your lease on the device, if you hold one. */
  readonly lease?: string;
}

/**
 * What {@link ApiClient.call} takes after the function's name: the arguments, then the options. The
 * arguments may be left out only when none is required.
 */
export type ApiCallParameters<Machine, Handle, Name> = unknown extends Machine
  ? [args?: ApiArgumentValues, options?: ApiCallOptions]
  : [ApiDeclaration<Machine, [Handle, "functions", Name, "args"]>] extends [infer Args]
    ? Record<string, never> extends Args
      ? [args?: Args, options?: ApiCallOptions]
      : [args: Args, options?: ApiCallOptions]
    : never;

/** An {@link ApiCallResult} whose `results` have the names and types that the function declares. */
export type ApiTypedResult<Machine, Handle, Name> = unknown extends Machine
  ? ApiCallResult
  : Omit<ApiCallResult, "results"> & {
      readonly results: ApiDeclaration<
        Machine,
        [Handle, "functions", Name, "results"]
      > extends infer Types
        ? { readonly [Key in keyof Types]?: Extract<ApiValue, { type: Types[Key] | "unknown" }> }
        : never;
    };

/** An {@link ApiReading} whose value has the type that the signal declares, or is `unknown`. */
export type ApiTypedReading<Machine, Handle, Id> = unknown extends Machine
  ? ApiReading
  : Omit<ApiReading, "value"> & {
      readonly value: Extract<
        ApiValue,
        { type: ApiDeclaration<Machine, [Handle, "signals", Id]> | "unknown" }
      >;
    };
