// Bundles the web console with its libraries, so that it needs no network and no run-time package.
import { cpSync, writeFileSync } from "node:fs";
import { licencesOf } from "./licence-notices.mjs";

const SOURCE = "packages/server/console";

/**
 * @param {string} outdir
 * @returns {Promise<void>}
 */
export async function buildConsole(outdir) {
  const { build } = await import("esbuild");
  const { metafile } = await build({
    entryPoints: { main: `${SOURCE}/main.tsx`, style: `${SOURCE}/styles/index.css` },
    outdir,
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    target: ["chrome111", "firefox115", "safari16.4"],
    chunkNames: "[name]-[hash]",
    legalComments: "none",
    metafile: true,
  });
  cpSync(`${SOURCE}/public`, outdir, { recursive: true });
  writeFileSync(`${outdir}/licences.txt`, licencesOf(Object.keys(metafile.inputs)));
}
