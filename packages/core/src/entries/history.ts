// The thread that writes a machine's history, and answers questions about it between writes.
import { setImmediate } from "node:timers/promises";
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { isBowlerError, messageOf } from "../base/errors.js";
import { HistoryStore } from "../services/history/history-store.js";
import type {
  FromHistory,
  HistorySettings,
  Question,
  ToHistory,
} from "../services/history/messages.js";
import { countOf, samplesOf } from "../services/recording/writer-messages.js";

const FLUSH_INTERVAL_MS = 750;
const SLICE_MS = 20;

const port = parentPort as MessagePort;
const tell = (message: FromHistory): void => port.postMessage(message);
const store = new HistoryStore(workerData as HistorySettings, tell);
/** The questions that are being answered, and are still wanted. */
const wanted = new Set<number>();

await store.open();
let isOpening = false;
const flusher = setInterval(() => {
  if (isOpening) return;
  isOpening = true;
  void store.open().then(() => {
    isOpening = false;
    store.flush();
    tell({ type: "took", count: 0, dropped: store.dropped });
  });
}, FLUSH_INTERVAL_MS);

port.on("message", (message: ToHistory) => {
  if (message.type === "batch") {
    for (const [source, unit] of message.units) store.units.set(source, unit);
    for (const sample of samplesOf(message.batch)) store.add(sample);
    store.advance(message.time);
    tell({ type: "took", count: countOf(message.batch), dropped: store.dropped });
  }
  if (message.type === "skip") store.skip(message.skip, samplesOf(message.latest));
  if (message.type === "question") void answer(message.id, message.question);
  if (message.type === "cancel") wanted.delete(message.id);
  if (message.type === "close") {
    clearInterval(flusher);
    wanted.clear();
    store.close();
    port.unref();
  }
});

async function answer(id: number, question: Question): Promise<void> {
  wanted.add(id);
  try {
    const steps = store.answer(question);
    let step = steps.next();
    for (let sliceBegan = performance.now(); !step.done; step = steps.next()) {
      if (performance.now() - sliceBegan < SLICE_MS) continue;
      await setImmediate();
      if (!wanted.has(id)) steps.throw(new Error("nobody waits for the answer"));
      sliceBegan = performance.now();
    }
    const reply: FromHistory = { type: "answer", id, answer: step.value };
    port.postMessage(reply, [step.value.tallies.buffer]);
  } catch (error) {
    const code = isBowlerError(error) ? error.code : "HISTORY_UNAVAILABLE";
    tell({ type: "refused", id, code, message: messageOf(error) });
  } finally {
    wanted.delete(id);
  }
}
