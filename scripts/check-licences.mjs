// Fails if a runtime dependency, direct or not, has a licence that an MIT product cannot ship with.
import { readFileSync } from "node:fs";
import satisfies from "spdx-satisfies";

const COMPATIBLE = [
  "0BSD",
  "Apache-2.0",
  "BlueOak-1.0.0",
  "BSD-2-Clause",
  "BSD-3-Clause",
  "CC-BY-3.0",
  "CC0-1.0",
  "ISC",
  "MIT",
  "Unlicense",
  "X11",
];

/**
 * @param {string | undefined} licence
 * @returns {boolean}
 */
function isCompatible(licence) {
  try {
    return licence !== undefined && satisfies(licence, COMPATIBLE);
  } catch {
    return false; // Not an SPDX expression, so somebody has to read it.
  }
}

/** @type {{ packages: Record<string, { dev?: boolean, link?: boolean, license?: string }> }} */
const lock = JSON.parse(readFileSync(process.argv[2] ?? "package-lock.json", "utf8"));
const shipped = Object.entries(lock.packages).filter(([, { dev, link }]) => !dev && !link);
const refused = shipped.filter(([, { license }]) => !isCompatible(license));

for (const [path, { license }] of refused) console.error(`${path}: ${license ?? "no licence"}`);
console.log(`${shipped.length - refused.length} of ${shipped.length} licences are compatible`);
process.exitCode = refused.length === 0 ? 0 : 1;
