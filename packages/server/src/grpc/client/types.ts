import type { FileSpec, Interaction, ScriptOptions, ScriptTask } from "@bowler-sdk/core";
import type { KernelCalls, KernelStreams, Sent } from "../messages.js";

/** What {@link connectKernel} takes. */
export interface KernelClientOptions {
  /** `host:port`. The port is 50051 by default. TLS is used unless the host is loopback. */
  readonly address: string;
  readonly token?: string;
  /** The PEM certificate to trust in place of the system's. With it, loopback has TLS too. */
  readonly ca?: string;
  /** Talks to another computer without TLS, so that the token travels in the clear. */
  readonly insecure?: boolean;
  /** Answers the kernel's questions. Without it they are denied. */
  readonly interaction?: Interaction;
  /** Called with the progress of every task of this session: its scripts', and the kernel's own. */
  readonly onTask?: (task: ScriptTask) => void;
  /** Called with notices that belong to no script, such as that a cached repository was used. */
  readonly onNotice?: (text: string) => void;
}

/** How a script is run on a kernel. */
export interface KernelScriptOptions extends Pick<
  ScriptOptions,
  "args" | "env" | "devs" | "robot" | "memoryMb" | "stallMs" | "debug" | "signal" | "onOutput"
> {
  /** As for a local script, but it can only be a folder on this computer, or false. */
  readonly syncTo?: string | false;
}

/** Lets the caller follow or cancel the sending of a file to a kernel. */
export interface TransferOptions {
  readonly signal?: AbortSignal;
  /** Called with the percentage that has been sent. */
  readonly onProgress?: (percent: number) => void;
}

/** A session with a kernel. It sends the keepalives. A refusal is a `BowlerError` with the kernel's code. */
export interface KernelClient {
  /**
   * Runs a script, and resolves to its value as JSON text, in which a 64-bit integer is exact. A path
   * is one on this computer: the kernel is sent the files of its project. `args` travel as JSON.
   */
  runScript(file: string | FileSpec, options?: KernelScriptOptions): Promise<string>;

  /** Makes a call, with the fields of the shipped protos in camel case. */
  call<Name extends keyof KernelCalls>(
    name: Name,
    request?: Sent<KernelCalls[Name][0]>,
    options?: { readonly signal?: AbortSignal },
  ): Promise<KernelCalls[Name][1]>;

  /** The same for a call that answers with a stream. Leaving the loop cancels it. */
  stream<Name extends keyof KernelStreams>(
    name: Name,
    request: Sent<KernelStreams[Name][0]>,
    options?: { readonly signal?: AbortSignal },
  ): AsyncIterable<KernelStreams[Name][1]>;

  /** Sends a tarball, verified by its hash, and resolves to its path on the kernel. */
  transfer(file: string, options?: TransferOptions): Promise<string>;

  /** Ends the session, and so the scripts that it still runs. */
  close(): void;
}
