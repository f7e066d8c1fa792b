import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { fileOf } from "../../model/config/provider-entry.js";
import type { ProviderConfig } from "../../model/config/types.js";

/** By provider id: a digest of its robot file or its config's file. */
export type FileDigests = ReadonlyMap<string, string>;

export async function digestFiles(providers: readonly ProviderConfig[]): Promise<FileDigests> {
  const digests = new Map<string, string>();
  for (const provider of providers) {
    const file = fileOf(provider);
    if (!file) continue;
    const bytes = await readFile(file.path).catch(() => "");
    digests.set(provider.id, createHash("sha256").update(bytes).digest("hex"));
  }
  return digests;
}
