import * as z from "zod";
import { resolveUserPath } from "../../base/files/user-path.js";

/** Where a bridge is found, and how to get into its NATS server. */
export interface NatsAddress {
  /** `nats://` or `tls://`, with `user:password@` or `token@` if need be. Commas join a cluster's. */
  readonly url: string;
  readonly subject: string;
  /** A `.creds` file, or one that holds an NKey seed. */
  readonly creds?: string;
  /** PEM files. With any of them, or a `tls://` URL, a server without TLS is refused. */
  readonly tls?: { readonly ca?: string; readonly cert?: string; readonly key?: string };
}

/** A provider on another computer, which `bowler bridge` serves. */
export interface NatsEntry {
  readonly kind: "nats";
  readonly nats: NatsAddress;
}

/** Words joined by dots. A wildcard would make one bridge hear another's calls. */
export const SUBJECT = /^[^\s.*>\p{Cc}]+(\.[^\s.*>\p{Cc}]+)*$/u;

const path = z.string().min(1).optional();

function isServerList(text: string): boolean {
  return text.split(",").every((url) => /^(nats|tls):\/\/./.test(url.trim()) && URL.canParse(url));
}

const address = z.strictObject({
  url: z
    .string()
    .refine(isServerList, "expected an address such as nats://host:4222 or tls://host:4222")
    .describe(
      "The NATS server, as `nats://host:port` or `tls://host:port`. Separate the servers of a cluster with commas.",
    ),
  subject: z
    .string()
    .refine((text) => SUBJECT.test(text), "expected words joined by dots, with no space, * or >")
    .describe("The NATS subject under which the bridge serves the provider."),
  creds: path.describe("A `.creds` file, or a file with an NKey seed."),
  tls: z
    .strictObject({
      ca: path.describe("The certificate of the authority that signed the server's."),
      cert: path.describe("This runtime's own certificate."),
      key: path.describe("The key of that certificate."),
    })
    .optional()
    .describe("PEM files for TLS. With any of them, a server without TLS is refused."),
});

/** The keys of a NATS entry. They share a mapping with the other kinds', so all are optional. */
export const natsKeys = {
  nats: address.optional().describe("A provider that a bridge serves from another computer."),
};

export function resolveNatsEntry(nats: z.output<typeof address>, baseDir: string): NatsEntry {
  const locate = (file: string | undefined): string | undefined =>
    file && resolveUserPath(file, baseDir);
  const tls = nats.tls && {
    ca: locate(nats.tls.ca),
    cert: locate(nats.tls.cert),
    key: locate(nats.tls.key),
  };
  return { kind: "nats", nats: { ...nats, creds: locate(nats.creds), tls } };
}
