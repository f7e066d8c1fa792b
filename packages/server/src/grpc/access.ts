import { createSecureContext } from "node:tls";
import { BowlerError, isLoopback, readTextFile } from "@bowler-sdk/core";
import type { KernelAccess } from "./types.js";

export const DEFAULT_BIND = "127.0.0.1";
export const DEFAULT_PORT = 50051;

/** The options that every gRPC listener takes, to spread into its own. */
export const ACCESS_KEYS: Record<keyof KernelAccess, 0> = {
  bind: 0,
  token: 0,
  tls: 0,
  allowInsecureBind: 0,
};

/** Throws if the settings would open the kernel by accident. Resolves to its TLS keys, if any. */
export async function checkAccess({
  bind = DEFAULT_BIND,
  token,
  tls,
  allowInsecureBind,
}: KernelAccess): Promise<{ cert: Buffer; key: Buffer } | undefined> {
  if (token !== undefined) checkToken(token);
  if (!isLoopback(bind) && !allowInsecureBind && !(token && tls)) {
    const lack = [!token && "a token", !tls && "a TLS certificate"].filter(Boolean).join(" and ");
    throw new BowlerError(
      "INSECURE_BIND",
      `listening on ${bind} would let a network run code here; that needs ${lack}`,
    );
  }
  if (!tls) return undefined;
  const [cert, key] = await Promise.all([readTextFile(tls.certFile), readTextFile(tls.keyFile)]);
  try {
    if (!cert.trim() || !key.trim()) throw new Error("one is empty");
    createSecureContext({ cert, key });
  } catch (cause) {
    const problem = `${tls.certFile} and ${tls.keyFile} are not a PEM certificate and its key`;
    throw new BowlerError("TLS_INVALID", `${problem}: ${(cause as Error).message}`, { cause });
  }
  return { cert: Buffer.from(cert), key: Buffer.from(key) };
}

/** A token travels in a header. */
export function checkToken(token: string): void {
  if (/^[!-~]+$/.test(token)) return;
  throw new BowlerError("TOKEN_INVALID", "a token must be one word of printable ASCII");
}
