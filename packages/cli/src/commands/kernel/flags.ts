import { resolve } from "node:path";
import { BowlerError, readTextFile } from "@bowler-sdk/core";
import type { KernelAccess, KernelClientOptions } from "@bowler-sdk/server";

export interface ServeFlags {
  readonly bind?: string;
  readonly port?: number;
  readonly tokenFile?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly allowInsecureBind?: boolean;
  readonly httpPort?: number;
  readonly dataDir?: string;
  readonly keepalive?: number;
  readonly startTimeout?: number;
  readonly serviceRoot?: string;
}

const PATH_FLAGS = ["tokenFile", "tlsCert", "tlsKey", "dataDir", "serviceRoot"];

export interface AddressFlags {
  readonly kernel?: string;
  readonly tokenFile?: string;
  readonly ca?: string;
  readonly insecure?: boolean;
}

export async function accessOf({
  bind,
  tokenFile,
  tlsCert,
  tlsKey,
  allowInsecureBind,
}: ServeFlags): Promise<KernelAccess> {
  if (!tlsCert !== !tlsKey)
    throw new BowlerError("TLS_INVALID", "TLS needs both --tls-cert and --tls-key");
  const tls = tlsCert && tlsKey ? { certFile: tlsCert, keyFile: tlsKey } : undefined;
  return { bind, tls, allowInsecureBind, token: await tokenOf(tokenFile) };
}

export async function clientOptionsOf(
  address: string,
  { tokenFile, ca, insecure }: AddressFlags,
): Promise<KernelClientOptions> {
  const certificate = ca === undefined ? undefined : await readTextFile(ca);
  return { address, insecure, ca: certificate, token: await tokenOf(tokenFile) };
}

/** There is no flag for the token itself, since other users could read it. */
async function tokenOf(file: string | undefined): Promise<string | undefined> {
  if (file !== undefined) return (await readTextFile(file)).trim();
  return process.env.BOWLER_API_TOKEN?.trim() || undefined;
}

/** The arguments of `bowler serve` that mean the same from any working directory. */
export function serveArguments(config: string | undefined, flags: ServeFlags): string[] {
  const words = (Object.entries(flags) as [string, string | number | true | undefined][]).flatMap(
    ([key, value]) => {
      if (value === undefined) return [];
      const flag = `--${key.replaceAll(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
      if (value === true) return flag;
      return `${flag}=${PATH_FLAGS.includes(key) ? resolve(String(value)) : value}`;
    },
  );
  return config === undefined ? words : [resolve(config), ...words];
}
