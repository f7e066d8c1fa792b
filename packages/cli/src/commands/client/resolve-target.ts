import { ApiError, type ApiClient, type ApiEventFilter } from "@bowler-sdk/server";

const MAX_LISTED = 30;

/**
 * Splits `provider`, `provider/device` or `provider/device/signal` into its parts. It refuses a name that
 * the machine lacks, since a misspelt name would otherwise look like a device with nothing to say.
 */
export async function resolveTarget(client: ApiClient, target: string): Promise<ApiEventFilter> {
  const [provider_id = "", ...parts] = target.replace(/\/$/, "").split("/");
  const { providers } = await client.get<{ providers: { provider_id: string }[] }>(
    "/v0/runtime/status",
  );
  const devices = await client.devices();
  // Derived signals and regulators are devices with no provider in the status.
  const providerIds = [...new Set([...providers, ...devices].map((one) => one.provider_id))];
  if (!providerIds.includes(provider_id)) {
    throw new ApiError(
      "PROVIDER_NOT_FOUND",
      `there is no provider ${missing(provider_id, providerIds)}`,
    );
  }
  if (parts.length === 0) return { provider_id };

  // A device's id may itself hold a slash, so the longest id that fits is the one that is meant.
  const path = parts.join("/");
  const deviceIds = devices.flatMap((device) =>
    device.provider_id === provider_id ? device.device_id : [],
  );
  const [device_id] = deviceIds
    .filter((id) => `${path}/`.startsWith(`${id}/`))
    .sort((a, b) => b.length - a.length);
  if (device_id === undefined) {
    throw new ApiError(
      "DEVICE_NOT_FOUND",
      `${provider_id} has no device ${missing(path, deviceIds)}`,
    );
  }
  if (path === device_id) return { provider_id, device_id };

  const handle = `${provider_id}/${device_id}`;
  const signal_id = path.slice(device_id.length + 1);
  const signalIds = (await client.capabilities(handle)).signals.map((signal) => signal.signal_id);
  if (signalIds.includes(signal_id)) return { provider_id, device_id, signal_id };
  throw new ApiError(
    "INVALID_ARGUMENT",
    `${handle} has no signal ${missing(signal_id, signalIds)}`,
  );
}

function missing(name: string, known: readonly string[]): string {
  const more = known.length > MAX_LISTED ? ` and ${known.length - MAX_LISTED} more` : "";
  return `"${name}"; known: ${known.slice(0, MAX_LISTED).join(", ") || "none"}${more}`;
}
