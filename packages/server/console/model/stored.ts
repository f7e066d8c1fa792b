import { effect, type Signal, signal } from "@preact/signals";

/** A setting that the browser keeps. Where it refuses to, the setting lasts as long as the page. */
export function stored<T>(
  name: string,
  isValid: (value: unknown) => value is T,
  area: "localStorage" | "sessionStorage" = "localStorage",
): Signal<T | undefined> {
  const key = `bowler.v1.${name}`;
  const found = attempt((): unknown => JSON.parse(window[area].getItem(key) ?? "null"));
  const setting = signal(isValid(found) ? found : undefined);
  effect(() => {
    const { value } = setting;
    attempt(() => {
      if (value === undefined) window[area].removeItem(key);
      else window[area].setItem(key, JSON.stringify(value));
    });
  });
  return setting;
}

function attempt(work: () => unknown): unknown {
  try {
    return work();
  } catch {
    return undefined;
  }
}
