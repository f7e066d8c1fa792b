import { createHash } from "node:crypto";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { ScriptContext } from "bowler-sdk";

/** With the argument `write` it stores a file and sets a variable of each type. It returns the file. */
export default async function ({ args, storage, variable }: ScriptContext): Promise<string> {
  const file = join(storage, "arm/offsets.csv");
  if (args[0] === "write") {
    await mkdir(join(storage, "arm"));
    await writeFile(file, "base,1.5°\r\nelbow,-0.25°\r\n");
    variable("count", -(2n ** 63n));
    variable("not_a_number", NaN);
    variable("mixed", { list: [1, 1n, "1", true, -Infinity], $key: Uint8Array.of(0, 255) });
    variable("tool", { $type: "transform", x: 1, y: 2, z: 3.5, qw: 0, qx: 1, qy: 0, qz: 0 });
    const data = Uint8Array.of(0, 128);
    variable("photo", { $type: "image", format: "mono8", width: 2, height: 1, data });
  }
  // Bytes that cannot be compressed fill a part of the recording.
  if (args[0] === "fill")
    variable("noise", createHash("shake256", { outputLength: 11_000 }).digest());
  return readFile(file, "utf8");
}
