import type { DisplayOptions, DisplayServer } from "./types.js";

/** Takes a kernel's push over gRPC, and shows it in a read-only console. */
export async function serveDisplay(options: DisplayOptions = {}): Promise<DisplayServer> {
  return (await import("./listen.js")).listen(options);
}
