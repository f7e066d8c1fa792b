import { signal } from "@preact/signals";
import type { ApiEvent } from "./wire.js";

const PLACING_CALLS = ["body set_pose", "board reset"];

/** The provider whose robot was last put somewhere without driving there. Each time is a new object. */
export const lastPlaced = signal<{ readonly providerId: string }>();

export function noteCall({ data }: ApiEvent): void {
  if (!data.error && PLACING_CALLS.includes(`${String(data.device_id)} ${String(data.function)}`))
    lastPlaced.value = { providerId: String(data.provider_id) };
}
