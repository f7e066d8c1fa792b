// The view is in the address's fragment, so that it can be bookmarked and Back works.
import { computed, signal } from "@preact/signals";

const fragment = signal(location.hash);
addEventListener("hashchange", () => (fragment.value = location.hash));

const asked = computed(() => new URLSearchParams(fragment.value.slice(1)));

export const askedView = computed(() => asked.value.get("view") ?? undefined);
export const askedDevice = computed(() => asked.value.get("device") ?? undefined);

export function linkTo(view: string, device = askedDevice.value): string {
  return `#${new URLSearchParams({ view, ...(device && { device }) }).toString()}`;
}
