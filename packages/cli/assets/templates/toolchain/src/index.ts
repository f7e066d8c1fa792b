// A toolchain for a board that interprets JavaScript sent down its serial port. For a compiled
// platform, run its compiler in `compile` and its uploader in `flash`.
import { createHash } from "node:crypto";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Script } from "node:vm";
import type { ToolchainPlugin } from "bowler-sdk/plugins";

const plugin: ToolchainPlugin = {
  async compile(program, job) {
    job.signal?.throwIfAborted();
    job.progress("Checking the program");
    new Script(program, { filename: "program.js" });
    const size = Buffer.byteLength(program);
    if (size > job.target.flashBytes) {
      const message = `the program needs ${size} bytes, and there is room for ${job.target.flashBytes}`;
      // With this code, the SDK tries again with fewer drivers.
      throw Object.assign(new Error(message), { code: "PROGRAM_TOO_LARGE" });
    }
    const image = join(job.cacheDir, `${createHash("sha256").update(program).digest("hex")}.js`);
    await mkdir(job.cacheDir, { recursive: true });
    await writeFile(image, program);
    return image;
  },

  async flash(image, port, job) {
    job.progress("Sending the program");
    // "r+" fails on a port that is missing, where "w" would make a file of that name.
    await writeFile(port, await readFile(image), { flag: "r+", signal: job.signal });
  },
};

export default plugin;
