import { connectKernel } from "@bowler-sdk/server";
import { onInterrupt } from "../../on-interrupt.js";
import { ProgressBars } from "../../progress-bars.js";
import { terminalInteraction } from "../../terminal-interaction.js";
import { clientOptionsOf } from "../kernel/flags.js";
import { scriptSettings, type ScriptFlags } from "./flags.js";

/** Runs one script on the kernel at `address`. */
export async function runOnKernel(
  address: string,
  file: string,
  args: string[],
  flags: ScriptFlags,
): Promise<void> {
  const bars = new ProgressBars();
  const kernel = await connectKernel({
    ...(await clientOptionsOf(address, flags)),
    interaction: bars.around(terminalInteraction()),
    onTask: (task) => bars.show(task),
    onNotice: (text) => bars.print(text),
  });
  // The first signal cancels the script and waits for the kernel to confirm. A second disconnects.
  const interrupted = new AbortController();
  const interrupt = (): void => (interrupted.signal.aborted ? kernel.close() : interrupted.abort());
  const undo = onInterrupt(interrupt);
  try {
    const json = await kernel.runScript(file, {
      ...scriptSettings(file, flags),
      args,
      signal: interrupted.signal,
      onOutput: (text) => bars.print(text),
    });
    console.log(json);
  } finally {
    kernel.close();
    undo();
  }
}
