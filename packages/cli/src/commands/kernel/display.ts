import { serveDisplay } from "@bowler-sdk/server";
import { runInForeground } from "../../foreground.js";
import { accessOf, type ServeFlags } from "./flags.js";

/** Resolves when the display has been stopped. */
export function display(flags: ServeFlags): Promise<void> {
  return runInForeground(async ({ log, signal }) => {
    const { port, httpPort } = flags;
    const { address, url, runtime } = await serveDisplay({
      ...(await accessOf(flags)),
      port,
      httpPort,
      log,
      signal,
    });
    log({ level: "info", message: `Display Ready: push to ${address}, and open ${url}` });
    return runtime;
  });
}
