// An app with a large machine, which serves HTTP and, when told to, exports without end.
import { writeFile } from "node:fs/promises";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { join } from "node:path";
import { exportRecording, startRuntime, stopOnExit } from "bowler-sdk";
import { serveHttp } from "bowler-sdk/server";
import { motors, sensors } from "./programs.js";

export type Order = "export" | "longest pause";

const [folder = "", count = ""] = process.argv.slice(2);
const file = join(folder, "run.mcap");
const runtime = await startRuntime({
  config: {
    providers: [motors("drive", 10), sensors("p", Number(count) - 10)],
    polling: { interval_ms: 1000 },
  },
  dataDir: folder,
});
stopOnExit(runtime);
process.on("disconnect", () => void runtime.stop().then(() => process.exit()));
const { url } = await serveHttp(runtime, { port: 0 });
const recording = await runtime.data.record(file);
await sleep(5000);
await recording.close();

const delay = monitorEventLoopDelay({ resolution: 1 });
delay.enable();
process.on("message", (order: Order) => {
  if (order === "export") void exportForever();
  process.send?.(delay.max / 1e6);
  delay.reset();
});
process.send?.(Number(new URL(url).port));

async function exportForever(): Promise<never> {
  for (;;) await writeFile(join(folder, "run.csv"), exportRecording(file, { format: "csv" }));
}
