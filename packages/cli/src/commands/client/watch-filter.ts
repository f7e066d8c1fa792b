import { type ApiClient, ApiError } from "@bowler-sdk/server";

/** Refuses what the machine lacks, since a misspelt name would otherwise look like a quiet one. */
export async function checkTarget(
  client: ApiClient,
  provider: string,
  device: string | undefined,
  signal: string,
): Promise<void> {
  if (!device) {
    const { providers } = await client.get<{ providers: { provider_id: string }[] }>(
      "/v0/runtime/status",
    );
    const ids = providers.map(({ provider_id }) => provider_id);
    if (ids.includes(provider)) return;
    throw new ApiError("PROVIDER_NOT_FOUND", `there is no provider ${missing(provider, ids)}`);
  }
  const handle = `${provider}/${device}`;
  const ids = (await client.capabilities(handle)).signals.map(({ signal_id }) => signal_id);
  if (signal === "" || ids.includes(signal)) return;
  throw new ApiError("INVALID_ARGUMENT", `${handle} has no signal ${missing(signal, ids)}`);
}

function missing(name: string, known: readonly string[]): string {
  return `"${name}"; known: ${known.join(", ") || "none"}`;
}
