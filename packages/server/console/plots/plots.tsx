import { computed, signal } from "@preact/signals";
import type { VNode } from "preact";
import { formatUnit } from "../model/format.js";
import { LONGEST_WINDOW_MS } from "../model/history.js";
import { byHandle } from "../model/machine.js";
import { pins } from "../model/pins.js";
import { keyOf, type Source } from "../model/samples.js";
import { findPart } from "../model/variables.js";
import { Icon } from "../parts/icon.js";
import { MAX_LINES } from "./chart.js";
import { type Card, PlotCard } from "./plot-card.js";

const WINDOWS = new Map([
  [10_000, "10 s"],
  [60_000, "1 min"],
  [LONGEST_WINDOW_MS, "5 min"],
]);

const windowMs = signal(10_000);
const pausedAt = signal<number>();

/** Numbers of one device and one unit share their axes. All else has a card of its own. */
const cards = computed(() => {
  const groups = new Map<string, Card & { sources: Source[] }>();
  for (const source of pins.value) {
    const spec = byHandle.value
      .get(source.owner)
      ?.signals.find((one) => one.signal_id === source.name);
    const type = source.kind === "signal" ? spec?.value_type : findPart(source)?.type;
    const isNumber = /^(double|u?int64|bool)$/.test(type ?? "");
    const unit = spec?.unit ?? "";
    // Nothing says that two variables have one scale, unless they are members of one.
    const scale = source.kind === "signal" ? unit : findPart(source)?.variable;
    let key = isNumber
      ? JSON.stringify([source.kind, source.owner, scale, type === "bool"])
      : keyOf(source);
    while (groups.get(key)?.sources.length === MAX_LINES) key += "+";
    const card = groups.get(key) ?? {
      key,
      owner: source.owner,
      unit: formatUnit(unit),
      isNumber,
      isStepped: type !== "double",
      sources: [],
    };
    card.sources.push(source);
    groups.set(key, card);
  }
  return [...groups.values()];
});

export function Plots(): VNode {
  const isPaused = pausedAt.value !== undefined;
  return (
    <aside class="plots" aria-label="Plots">
      <header>
        <h2>Plots</h2>
        <span class="spacer" />
        <span class="segments" role="group" aria-label="Time shown">
          {[...WINDOWS].map(([ms, label]) => (
            <button
              key={ms}
              type="button"
              aria-pressed={windowMs.value === ms}
              onClick={() => (windowMs.value = ms)}
            >
              {label}
            </button>
          ))}
        </span>
        <button
          type="button"
          class={isPaused ? "primary" : undefined}
          onClick={() => (pausedAt.value = isPaused ? undefined : performance.now())}
        >
          <Icon name={isPaused ? "play" : "pause"} /> {isPaused ? "Resume" : "Pause"}
        </button>
      </header>
      <div class="plot-cards">
        {cards.value.map((card) => (
          <PlotCard
            key={card.key}
            card={card}
            windowMs={windowMs.value}
            pausedAt={pausedAt.value}
          />
        ))}
        {cards.value.length === 0 && (
          <p class="empty">
            Press <Icon name="plot" /> beside a signal or a variable to see it here.
          </p>
        )}
      </div>
    </aside>
  );
}
