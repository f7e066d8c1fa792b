import type { ServiceOptions } from "@bowler-sdk/core";

/** Who may reach a kernel. It runs code, so any address but loopback needs `token` and `tls`. */
export interface KernelAccess {
  /** 127.0.0.1 by default. */
  readonly bind?: string;
  /** Every call must then have `authorization: Bearer TOKEN` in its metadata. */
  readonly token?: string;
  /** The paths of a PEM certificate and its key. */
  readonly tls?: { readonly certFile: string; readonly keyFile: string };
  /** Serves a network without them. */
  readonly allowInsecureBind?: boolean;
}

/** What {@link serveKernel} takes. */
export interface KernelOptions extends KernelAccess {
  /** 50051 by default. 0 lets the system choose. */
  readonly port?: number;
  /**
   * Stops the runtime after this many milliseconds without a keepalive from a client. It must be at
   * least 100. By default the kernel needs no client.
   */
  readonly keepaliveMs?: number;
  /** Lets clients update it. When it ends for `update`, start what the `KernelStore` has staged. */
  readonly updatable?: boolean;
  /** Lets clients install, enable and disable this systemd service. */
  readonly service?: ServiceOptions;
}

/** Why a kernel ended. For `silence` and `update` it has stopped its runtime. */
export type KernelEnding = "closed" | "silence" | "update";

/** A listening gRPC kernel. */
export interface KernelServer {
  /** Such as `127.0.0.1:50051`. */
  readonly address: string;
  readonly port: number;
  /** Resolves once it no longer listens. */
  readonly ended: Promise<KernelEnding>;
  /** Ends every call, and so the scripts that clients started. The machine runs on. */
  close(): Promise<void>;
}
