import uPlot from "uplot";
import { leastSpanOf } from "../model/format.js";
import { colour } from "../model/theme.js";
import { agoLabels, clockLabels, valueLabels, valueRange } from "./axes.js";
import { type Curves, type Values, valuesAt } from "./curves.js";

/** Lines differ in their dashes as well as in colour. */
export const DASHES = [[], [7, 3], [2, 3], [9, 3, 2, 3], [4, 4], [13, 3]];
export const MAX_LINES = DASHES.length;

const FRAME_MS = 40;
/** For somebody who has asked their system for less motion. */
const CALM_FRAME_MS = 500;
const FONT = "11px system-ui, sans-serif";
const DIGIT_PX = 7;

/** What the lines were at the time under the pointer. */
export interface Pointed {
  readonly time: number;
  readonly values: Values;
}

export interface ChartOptions {
  readonly lines: number;
  readonly unit: string;
  readonly isStepped: boolean;
  /** `live` asks for its curves again and again, and the others once. */
  readonly kind: "live" | "paused" | "history";
  readonly curves: () => Curves;
  readonly onPoint: (pointed: Pointed | undefined) => void;
}

/** Draws in `box`, until the returned function is called. */
export function drawChart(box: HTMLElement, options: ChartOptions): () => void {
  const { kind, curves, onPoint } = options;
  const { range, data } = curves();
  const chart = new uPlot(settingsOf(options, range, box), data, box);
  const resizing = new ResizeObserver(() =>
    chart.setSize({ width: box.clientWidth, height: box.clientHeight }),
  );
  let isInView = true;
  const viewing = new IntersectionObserver(
    (changes) => (isInView = changes.at(-1)?.isIntersecting ?? true),
  );
  resizing.observe(box);
  viewing.observe(box);

  const leastMs = matchMedia("(prefers-reduced-motion: reduce)").matches ? CALM_FRAME_MS : FRAME_MS;
  // A long window moves by less than a pixel in most frames.
  const pauseMs = Math.min(1000, Math.max(leastMs, range[1] - range[0]));
  let timer: ReturnType<typeof setTimeout> | undefined;
  let frame = 0;
  // Asking for every frame would keep the browser busy between two drawings.
  function advance(): void {
    timer = setTimeout(() => (frame = requestAnimationFrame(advance)), pauseMs);
    if (isInView) chart.setData(curves().data);
  }
  if (kind === "live") frame = requestAnimationFrame(advance);

  return () => {
    clearTimeout(timer);
    cancelAnimationFrame(frame);
    resizing.disconnect();
    viewing.disconnect();
    chart.destroy();
    onPoint(undefined);
  };
}

function settingsOf(
  options: ChartOptions,
  range: Curves["range"],
  box: HTMLElement,
): uPlot.Options {
  const { lines, unit, isStepped, kind, onPoint } = options;
  const leastSpan = isStepped ? 1 : leastSpanOf(unit);
  const colours = Array.from({ length: lines }, (_, index) => colour(`line-${index}`));
  const banded = kind === "history" ? colours : [];
  const shape = {
    points: { show: false },
    ...(isStepped && { paths: uPlot.paths.stepped?.({ align: 1 }) }),
  };
  return {
    width: box.clientWidth || 300,
    height: box.clientHeight || 100,
    pxAlign: false,
    padding: [8, 22, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
    scales: {
      x: { time: kind === "history", range: () => [...range] },
      y: { range: (_, min, max) => valueRange(min, max, leastSpan) },
    },
    axes: axesOf(options),
    series: [
      {},
      ...colours.map((stroke, index) => ({
        ...shape,
        stroke,
        width: 1.75,
        dash: DASHES[index]?.map((length) => length * devicePixelRatio),
      })),
      ...banded.flatMap((own) =>
        [0, 1].map(() => ({
          ...shape,
          stroke: `${own}66`,
          width: 1,
          points: { show: false, size: 5, fill: own, filter: lonePoints },
        })),
      ),
    ],
    bands: banded.map((own, index) => ({
      series: [lines + 1 + 2 * index, lines + 2 + 2 * index],
      fill: `${own}2a`,
    })),
    hooks: { setCursor: [(chart) => onPoint(pointedIn(chart))] },
  };
}

function axesOf({ kind, isStepped }: ChartOptions): uPlot.Axis[] {
  const axis = {
    stroke: colour("muted"),
    font: FONT,
    grid: { stroke: colour("grid"), width: 1 },
    ticks: { show: false },
  };
  return [
    {
      ...axis,
      size: 22,
      space: (_chart, _axis, from, to) => (to - from > 86_400 ? 100 : 56),
      values: (_chart, ticks, _axis, _space, step) =>
        kind === "history"
          ? clockLabels(ticks, step)
          : agoLabels(ticks, kind === "live" ? "now" : kind),
    },
    {
      ...axis,
      space: 26,
      // The labels are not known yet when this is first asked.
      size: (_, labels: string[] | null) =>
        Math.max(46, ...(labels ?? []).map((label) => 12 + DIGIT_PX * label.length)),
      values: (_chart, ticks, _axis, _space, step) =>
        isStepped && step < 1
          ? ticks.map((tick) => (Number.isInteger(tick) ? String(tick) : ""))
          : valueLabels(ticks, step),
    },
  ];
}

/** A point with a gap on each side makes no line, so it is drawn as a dot. */
function lonePoints({ data }: uPlot, series: number): number[] {
  const values = Array.from(data[series] ?? []);
  const isKnown = (at: number): boolean => typeof values[at] === "number";
  return values.flatMap((_, at) => (isKnown(at) && !isKnown(at - 1) && !isKnown(at + 1) ? at : []));
}

function pointedIn({ cursor: { idx }, data }: uPlot): Pointed | undefined {
  return typeof idx === "number"
    ? { time: data[0][idx] ?? 0, values: valuesAt(data, idx) }
    : undefined;
}
