import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { formatNumber } from "../model/format.js";
import { newestPin, togglePin } from "../model/pins.js";
import { keyOf, sampleOf, type Source } from "../model/samples.js";
import { theme } from "../model/theme.js";
import { Badge } from "../parts/badge.js";
import { Icon } from "../parts/icon.js";
import { LiveValue, WorstQuality } from "../parts/live-value.js";
import { isImage, Picture } from "../parts/picture.js";
import { DASHES, drawChart, type Pointed, type Span } from "./chart.js";

export interface Card {
  readonly key: string;
  readonly owner: string;
  readonly unit: string;
  readonly isNumber: boolean;
  readonly isStepped: boolean;
  readonly sources: readonly Source[];
}

export function PlotCard({ card, ...span }: { card: Card } & Span): VNode {
  const { owner, unit, isNumber, sources } = card;
  const [pointed, setPointed] = useState<Pointed>();
  const element = useRef<HTMLElement>(null);
  const isNewest = sources.some((source) => keyOf(source) === newestPin.value);
  useEffect(() => {
    if (isNewest) element.current?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [isNewest, newestPin.value]);
  return (
    <section
      ref={element}
      class={isNumber ? "card plot" : "card"}
      aria-label={`${owner} ${sources.map(({ name }) => name).join(", ")}`}
    >
      <header>
        <h3>{owner}</h3>
        <span class="spacer" />
        {pointed && (
          <Badge tone="plain" icon="clock">
            at −{pointed.secondsAgo.toFixed(2)} s
          </Badge>
        )}
        {isNumber && span.pausedAt !== undefined && (
          <Badge tone="info" icon="pause">
            paused
          </Badge>
        )}
        <WorstQuality sources={sources} />
      </header>
      <ul class="legend">
        {sources.map((source, index) => (
          <li key={source.name}>
            {isNumber && (
              <svg viewBox="0 0 20 4" class={`line line-${index}`} aria-hidden="true">
                <path d="M0 2h20" stroke-dasharray={DASHES[index]?.join(" ")} />
              </svg>
            )}
            <span class="name">{source.name}</span>
            {pointed ? (
              <Past value={pointed.values[index]} unit={unit} />
            ) : (
              <LiveValue source={source} unit={unit} terse />
            )}
            <button
              type="button"
              class="quiet"
              aria-label={`Unpin ${source.name}`}
              onClick={() => togglePin(source)}
            >
              <Icon name="cross" />
            </button>
          </li>
        ))}
      </ul>
      {isNumber ? (
        <Chart card={card} span={span} onPoint={setPointed} />
      ) : (
        sources.map((source) => <IfImage key={source.name} source={source} />)
      )}
    </section>
  );
}

function Past({ value, unit }: { value: number | null | undefined; unit: string }): VNode {
  return (
    <span class="value numeric">
      {typeof value === "number" ? formatNumber(value, unit) : "—"}
      <span class="unit">{unit}</span>
    </span>
  );
}

function IfImage({ source }: { source: Source }): VNode | null {
  return isImage(sampleOf(source)) ? <Picture source={source} /> : null;
}

interface ChartProps {
  card: Card;
  span: Span;
  onPoint: (pointed: Pointed | undefined) => void;
}

function Chart({ card: { sources, isStepped }, span, onPoint }: ChartProps): VNode {
  const box = useRef<HTMLDivElement>(null);
  const keys = sources.map(keyOf);
  useEffect(
    () => (box.current ? drawChart(box.current, { keys, isStepped, ...span, onPoint }) : undefined),
    [keys.join(), isStepped, span.windowMs, span.pausedAt, theme.value],
  );
  return <div class="chart" ref={box} />;
}
