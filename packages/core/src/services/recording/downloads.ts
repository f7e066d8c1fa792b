import { BowlerError } from "../../base/errors.js";
import { exportJobOf } from "./export-order.js";
import { askThread, readInThread } from "./read-in-thread.js";
import type { ExportOptions } from "./reading-types.js";
import type { Recorder } from "./recorder.js";
import type { Download } from "./types.js";

/** Each has a thread, with some 100 MB of memory. */
const MAX_DOWNLOADS = 4;

/** The exports that a machine makes for its clients. */
export class Downloads {
  #count = 0;

  /** `recorder` is there if the recording is under way. The download lasts as long as `use` does. */
  async run(
    file: string,
    recorder: Promise<Recorder> | undefined,
    options: ExportOptions,
    use: (download: Download) => Promise<void>,
  ): Promise<void> {
    const job = exportJobOf(options);
    if (this.#count >= MAX_DOWNLOADS)
      throw new BowlerError(
        "RESOURCE_EXHAUSTED",
        `${MAX_DOWNLOADS} downloads are under way; try again when one has ended`,
      );
    this.#count++;
    try {
      const isUnderWay = recorder !== undefined;
      const completeUntil = await (await recorder)?.flush();
      const { problems } = await askThread("condition", file, {
        signal: options.signal,
        isUnderWay,
      });
      if (isUnderWay && completeUntil === undefined)
        problems.push("its newest data is not on the disk");
      const order = { ...options, isUnderWay, completeUntil, failsOnFault: problems.length === 0 };
      await use({ problems, pieces: readInThread(job, file, order) });
    } finally {
      this.#count--;
    }
  }
}
