import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import arduino from "@bowler-sdk/bowler-plugin-device-arduino";
import { expect, it } from "vitest";
import { repoRoot } from "../support/files.js";

const FOLDERS = ["device-arduino/assets", "resource-standard/assets/portable"];

// A board is flashed for a change to these files only if the version rises with it. Raise VERSION in
// create-firmware.ts, unless this version is not yet released, and then put the new digest here.
it("the firmware's version is that of its code", () => {
  const hash = createHash("sha256");
  for (const folder of FOLDERS.map((name) => join(repoRoot, `packages/bowler-plugin-${name}`))) {
    const files = readdirSync(folder, { recursive: true }).filter((file) => /\.[ch]$/.test(file));
    for (const file of files.map((name) => name.replaceAll("\\", "/")).sort())
      hash.update(readFileSync(join(folder, file), "utf8").replaceAll(/\/\/.*|\s+/g, ""));
  }
  expect([arduino.types.uno.firmware.version, hash.digest("hex").slice(0, 12)]).toEqual([
    2,
    "2c16876604b4",
  ]);
});
