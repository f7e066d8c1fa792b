// The thread that reads, exports or sums up recordings, one at a time.
import { on } from "node:events";
import { constants, setPriority } from "node:os";
import { parentPort, type MessagePort } from "node:worker_threads";
import { BowlerError } from "../base/errors.js";
import type { FromReader, ReadingOrder } from "../services/recording/read-in-thread.js";
import { JOBS } from "../services/recording/reading-jobs.js";
import { RecordingReader } from "../services/recording/recording-reader.js";

const PIECES_AHEAD = 2;

const port = parentPort as MessagePort;
const tell = (message: FromReader): void => port.postMessage(message);
const inbox = on(port, "message") as AsyncIterableIterator<[ReadingOrder | "taken"]>;

try {
  // Only on Linux is a priority a thread's own. At the lowest, a busy machine would starve a download.
  if (process.platform === "linux") setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
} catch {
  // It then competes with control for a core, but is still right.
}

for await (const [message] of inbox) {
  // The last pieces of a job are acknowledged after it has ended.
  if (message !== "taken") await carryOut(message);
}

async function carryOut({ job, file, ...options }: ReadingOrder): Promise<void> {
  try {
    const reader = await RecordingReader.open(file);
    const pieces = JOBS[job](reader, {
      ...options,
      onProgress: (percent) => tell({ type: "progress", percent }),
      onWarning: (message) => tell({ type: "warning", message }),
    });
    let sent = 0;
    for await (const piece of pieces) {
      if (++sent > PIECES_AHEAD) await inbox.next();
      tell({ type: "piece", piece });
    }
    const [fault] = options.failsOnFault ? reader.faults : [];
    if (fault !== undefined) throw new BowlerError("FILE_UNREADABLE", fault);
    tell({ type: "done" });
  } catch (error) {
    if (!(error instanceof BowlerError)) throw error;
    tell({ type: "refused", code: error.code, message: error.message, location: error.location });
  }
}
