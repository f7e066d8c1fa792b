import { closeSync, openSync } from "node:fs";
import { BowlerError, codeOf, messageOf } from "../../base/errors.js";
import type { PartHead } from "../recording/mcap/part-head.js";
import { PartFiles, type PartFile, type Report } from "../recording/part-files.js";
import { inOrderOf, unmatched } from "../recording/source-names.js";
import { Buckets } from "./buckets.js";
import { Grid } from "./grid.js";
import type { Answer, HistorySettings, Question } from "./messages.js";
import { OpenPart } from "./open-part.js";
import { readDirectory, scanLayout, type Layout } from "./part-layout.js";
import { PartReading } from "./part-reading.js";
import { HISTORY_VERSION } from "./records.js";

/** In all the series of one answer. */
const MAX_BUCKETS = 250_000;

/** What is kept in memory of a part. Only one that has no directory in its file keeps its layout. */
interface Entry {
  readonly start: number;
  layout: Layout | Pick<Layout, "end">;
  hasBeenReported?: boolean;
}

/** The parts of a history: which there are, what they say of a span, and which have to go. */
export class Archive {
  readonly files: PartFiles;
  readonly #units: Map<string, string>;
  readonly #report: Report;
  readonly #entries = new WeakMap<PartHead, Entry>();

  /** It adds the stored sources to `units`, and answers for all that are in there. */
  static async open(
    settings: HistorySettings,
    units: Map<string, string>,
    report: Report,
  ): Promise<Archive> {
    const own = { ...settings, continues: true, historyVersion: HISTORY_VERSION };
    const archive = new Archive(await PartFiles.open(own, report), units, report);
    for (const part of archive.files.parts.reverse()) archive.#enter(part);
    return archive;
  }

  private constructor(files: PartFiles, units: Map<string, string>, report: Report) {
    this.files = files;
    this.#units = units;
    this.#report = report;
  }

  /** Where the newest part that holds anything ends. */
  get end(): number | undefined {
    const entries = this.files.parts.flatMap(({ head }) => this.#entries.get(head) ?? []);
    return entries.findLast(({ start, layout }) => layout.end > start)?.layout.end;
  }

  begin(start: number): OpenPart {
    const part = new OpenPart(this.files.begin({ version: HISTORY_VERSION, start }), start);
    this.#entries.set(part.writer.head, { start, layout: part.layout });
    return part;
  }

  noteFinished({ writer, start, layout: { end } }: OpenPart): void {
    this.#entries.set(writer.head, { start, layout: { end } });
  }

  deleteBefore(time: number): void {
    this.files.deleteWhere(
      ({ head }) => (this.#entries.get(head)?.layout.end ?? Infinity) <= time,
      "which is older than history.keep_days",
    );
  }

  /** It yields often, and parts may be written, renamed and deleted meanwhile. */
  *answer(question: Question): Generator<undefined, Answer> {
    const grid = new Grid(question);
    const sources = this.#match(question.sources, grid);
    const series = new Map(sources.map(([name], index) => [name, index]));
    const buckets = new Buckets(grid, sources.length);
    const until = grid.to + Number(question.includesEnd);
    for (const { head } of grid.count > 0 ? this.files.parts : []) {
      const entry = this.#entries.get(head);
      if (!entry || entry.start >= until || entry.layout.end <= grid.from) continue;
      const path = this.files.parts.find((part) => part.head === head)?.path;
      const fd = path === undefined ? undefined : this.#open(path);
      if (fd === undefined) continue;
      try {
        const layout =
          "blocks" in entry.layout
            ? entry.layout
            : (readDirectory(fd) ?? scanLayout(fd, entry.start));
        const end = Math.min(layout.end, until);
        const reading = new PartReading(fd, layout, buckets, series);
        yield* reading.steps(entry.start, end);
        buckets.endPart(entry.start, end);
        if (reading.isDamaged && !entry.hasBeenReported) {
          entry.hasBeenReported = true;
          this.#report("warn", `${path} is damaged; what cannot be read of it counts as a gap`);
        }
      } finally {
        closeSync(fd);
      }
    }
    return { sources, ...buckets.numbers() };
  }

  #match(patterns: readonly string[], grid: Grid): Answer["sources"] {
    const names = [...this.#units.keys()];
    const [problem] = unmatched(patterns, names);
    if (problem !== undefined)
      throw new BowlerError(
        "SOURCE_NOT_FOUND",
        `the history keeps numbers and booleans, and in it ${problem}`,
      );
    const wanted = inOrderOf(patterns, names);
    if (wanted.length * grid.count > MAX_BUCKETS) {
      const size = `${wanted.length} sources of ${grid.count} buckets each are more than ${MAX_BUCKETS} in all`;
      throw new BowlerError("INVALID_ARGUMENT", `${size}; ask for fewer sources or points`);
    }
    return wanted.map((name) => [name, this.#units.get(name) ?? ""]);
  }

  #enter({ path, head }: PartFile): void {
    const start = head.history?.start ?? 0;
    const fd = this.#open(path);
    if (fd === undefined) return;
    try {
      const directory = readDirectory(fd);
      const layout = directory ?? scanLayout(fd, start);
      this.#entries.set(head, { start, layout: directory ? { end: layout.end } : layout });
      for (const { name, unit } of layout.sources)
        if (!this.#units.has(name)) this.#units.set(name, unit);
    } catch (error) {
      this.#report("warn", `${path} is left out of the history: ${messageOf(error)}`);
    } finally {
      closeSync(fd);
    }
  }

  /** A part that somebody has deleted is a gap. */
  #open(path: string): number | undefined {
    try {
      return openSync(path, "r");
    } catch (cause) {
      if (codeOf(cause) === "ENOENT") return undefined;
      throw new BowlerError("FILE_UNREADABLE", `${path} cannot be read: ${messageOf(cause)}`, {
        cause,
      });
    }
  }
}
