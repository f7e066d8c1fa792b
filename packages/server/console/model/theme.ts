import { computed, signal } from "@preact/signals";
import { stored } from "./stored.js";

const system = matchMedia("(prefers-color-scheme: dark)");
const prefersDark = signal(system.matches);
system.addEventListener("change", () => (prefersDark.value = system.matches));

const chosen = stored("theme", (value) => value === "light" || value === "dark");

export const theme = computed(() => {
  const name = chosen.value ?? (prefersDark.value ? "dark" : "light");
  // Here and not in an effect, so that whoever hears of a new theme finds its colours in force.
  document.documentElement.dataset.theme = name;
  return name;
});
theme.subscribe(() => undefined);

export function toggleTheme(): void {
  chosen.value = theme.value === "dark" ? "light" : "dark";
}

/** A colour of the style sheet, for a canvas. */
export function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
