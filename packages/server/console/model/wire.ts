// The API's replies, typed from the schemas that its OpenAPI document is made of.
import type { z } from "zod";
import type { ApiCapabilities, ApiDevice } from "../../src/client/types.js";
import type { ResponseName, RESPONSES } from "../../src/http/wire/responses.js";

export type * from "../../src/client/types.js";

export type Reply<Name extends ResponseName> = z.output<(typeof RESPONSES)[Name]>;
export type Provider = Reply<"ProvidersHealth">["providers"][number];
export type Lease = Reply<"Leases">["leases"][number];
export type SignalSpec = ApiCapabilities["signals"][number];

export interface ListedDevice extends ApiDevice {
  readonly tags: Readonly<Record<string, string>>;
  readonly capabilities: ApiCapabilities;
}
