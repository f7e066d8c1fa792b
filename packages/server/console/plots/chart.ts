import uPlot from "uplot";
import { traceBetween } from "../model/history.js";
import { colour } from "../model/theme.js";

/** Lines differ in their dashes as well as in colour. */
export const DASHES = [[], [7, 3], [2, 3], [9, 3, 2, 3], [4, 4], [13, 3]];
export const MAX_LINES = DASHES.length;

const FRAME_MS = 40;
const FONT = "11px system-ui, sans-serif";

export interface Span {
  readonly windowMs: number;
  readonly pausedAt: number | undefined;
}

/** What the lines were at the time under the pointer. */
export interface Pointed {
  readonly secondsAgo: number;
  readonly values: readonly (number | null | undefined)[];
}

interface ChartOptions extends Span {
  readonly keys: readonly string[];
  readonly isStepped: boolean;
  readonly onPoint: (pointed: Pointed | undefined) => void;
}

/** Draws the traces of `keys` in `box` as they grow, until the returned function is called. */
export function drawChart(box: HTMLElement, options: ChartOptions): () => void {
  const { keys, windowMs, pausedAt, onPoint } = options;

  function data(): uPlot.AlignedData {
    const now = pausedAt ?? performance.now();
    return uPlot.join(
      keys.map((key) => {
        const { times, values } = traceBetween(key, now - windowMs, now);
        return [times.map((time) => (time - now) / 1000), values];
      }),
    );
  }

  const chart = new uPlot(settingsOf(options), data(), box);
  const resizing = new ResizeObserver(() =>
    chart.setSize({ width: box.clientWidth, height: box.clientHeight }),
  );
  let isInView = true;
  const viewing = new IntersectionObserver(
    (changes) => (isInView = changes.at(-1)?.isIntersecting ?? true),
  );
  resizing.observe(box);
  viewing.observe(box);

  // A long window moves by less than a pixel in most frames.
  const pauseMs = Math.max(FRAME_MS, windowMs / 1000);
  let drawnAt = 0;
  let frame = 0;
  function advance(now: number): void {
    frame = requestAnimationFrame(advance);
    if (!isInView || now - drawnAt < pauseMs) return;
    drawnAt = now;
    chart.setData(data());
  }
  if (pausedAt === undefined) frame = requestAnimationFrame(advance);

  return () => {
    cancelAnimationFrame(frame);
    resizing.disconnect();
    viewing.disconnect();
    chart.destroy();
    onPoint(undefined);
  };
}

function settingsOf({ keys, isStepped, windowMs, pausedAt, onPoint }: ChartOptions): uPlot.Options {
  const axis = {
    stroke: colour("muted"),
    font: FONT,
    grid: { stroke: colour("grid"), width: 1 },
    ticks: { show: false },
  };
  const end = pausedAt === undefined ? "now" : "paused";
  return {
    width: 300,
    height: 100,
    pxAlign: false,
    padding: [8, 18, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
    scales: { x: { time: false, range: [-windowMs / 1000, 0] } },
    axes: [
      {
        ...axis,
        size: 22,
        space: 60,
        values: (_, ticks) => ticks.map((tick) => (tick === 0 ? end : `−${-tick} s`)),
      },
      { ...axis, size: 46, space: 26, values: (_, ticks) => ticks.map(tickText) },
    ],
    series: [
      {},
      ...keys.map((_, index) => ({
        stroke: colour(`line-${index}`),
        width: 1.75,
        dash: DASHES[index]?.map((length) => length * devicePixelRatio),
        points: { show: false },
        ...(isStepped && { paths: uPlot.paths.stepped?.({ align: 1 }) }),
      })),
    ],
    hooks: { setCursor: [(chart) => onPoint(pointedIn(chart))] },
  };
}

function tickText(tick: number): string {
  const text = String(Number(tick.toPrecision(6)));
  return (text.length > 7 ? tick.toExponential(1) : text).replace(/^-/, "−");
}

function pointedIn({ cursor: { idx }, data: [times, ...lines] }: uPlot): Pointed | undefined {
  if (typeof idx !== "number") return undefined;
  // A line has no point where only another changed, so its last one before counts.
  const values = lines.map((line) =>
    (line as (number | null | undefined)[]).findLast(
      (value, at) => at <= idx && value !== undefined,
    ),
  );
  return { secondsAgo: -(times[idx] ?? 0), values };
}
