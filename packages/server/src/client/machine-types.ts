// How the declarations of `bowler types` narrow the client. Without any, every name is allowed.
import type { ApiCallResult, ApiReading, ApiValue } from "./types.js";

type At<Parent, Key> = Key extends keyof Parent ? Parent[Key] : never;
type Member<Machine, Handle, Group> = At<At<Machine, Handle>, Group>;
type Part<Machine, Handle, Name, Key> = At<At<Member<Machine, Handle, "functions">, Name>, Key>;
type ValueOf<Type> = Extract<ApiValue, { type: Type | "unknown" }>;

export type AnyArguments = Readonly<
  Record<string, ApiValue | Uint8Array | boolean | bigint | number | string | undefined>
>;

interface CallOptions {
  readonly lease?: string;
}

export type HandleOf<Machine> = unknown extends Machine ? string : keyof Machine & string;

export type NameIn<Machine, Handle, Group extends "signals" | "functions"> = unknown extends Machine
  ? string
  : keyof Member<Machine, Handle, Group> & string;

/** The arguments may be left out only when none is required. */
type Rest<Args> =
  Record<string, never> extends Args
    ? [args?: Args, options?: CallOptions]
    : [args: Args, options?: CallOptions];

export type CallRest<Machine, Handle, Name> = unknown extends Machine
  ? [args?: AnyArguments, options?: CallOptions]
  : Rest<Part<Machine, Handle, Name, "args">>;

type Results<Types> = { readonly [Key in keyof Types]?: ValueOf<Types[Key]> };

export type ResultOf<Machine, Handle, Name> = unknown extends Machine
  ? ApiCallResult
  : Omit<ApiCallResult, "results"> & {
      readonly results: Results<Part<Machine, Handle, Name, "results">>;
    };

export type ReadingOf<Machine, Handle, Id> = unknown extends Machine
  ? ApiReading
  : Omit<ApiReading, "value"> & {
      readonly value: ValueOf<At<Member<Machine, Handle, "signals">, Id>>;
    };
