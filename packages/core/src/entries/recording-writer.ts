// The thread that encodes, compresses and writes one recording.
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { codeOf, messageOf } from "../base/errors.js";
import { RecordingWriter } from "../services/recording/recording-writer.js";
import {
  samplesOf,
  withDevices,
  type FromWriter,
  type ToWriter,
  type WriterSettings,
} from "../services/recording/writer-messages.js";

/** With the recorder's own interval, a kill then costs well under a second. */
const FLUSH_INTERVAL_MS = 400;

const port = parentPort as MessagePort;
const tell = (message: FromWriter): void => port.postMessage(message);

try {
  const writer = await RecordingWriter.open(workerData as WriterSettings, tell);
  const flusher = setInterval(() => writer.flush(), FLUSH_INTERVAL_MS);
  const parts: Extract<ToWriter, { type: "devices" }>[] = [];
  port.on("message", (message: ToWriter) => {
    if (message.type === "devices") return void parts.push(message);
    if (message.type === "restate") return writer.restate();
    if (message.type === "flush") {
      writer.flush();
      return tell({ type: "flushed", isWritten: !writer.isFailing });
    }
    if (message.type === "batch") {
      for (const sample of samplesOf(message.batch)) writer.add(sample);
    } else if (message.type === "inventory") {
      const given = parts.splice(0);
      writer.add(
        withDevices(message.sample, (id) =>
          given.flatMap(({ providerId, devices }) => (providerId === id ? devices : [])),
        ),
      );
    } else {
      clearInterval(flusher);
      writer.close();
      port.unref();
    }
    tell({ type: "took", status: writer.status });
  });
  tell({ type: "opened" });
} catch (error) {
  tell({ type: "refused", code: codeOf(error) ?? "FILE_UNWRITABLE", message: messageOf(error) });
}
