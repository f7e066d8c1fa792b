// Installs and builds whatever is missing or out of date. It imports only Node's own modules until
// the install is done. `--types` adds type declarations, and `--types=NAME` those of one package.
import { execSync } from "node:child_process";
import { chdir, env, argv } from "node:process";
import { fileURLToPath } from "node:url";
import { fingerprint, unlessFresh } from "./stamps.mjs";

chdir(fileURLToPath(new URL("..", import.meta.url)));

await unlessFresh("node_modules/.installed", fingerprint(["package-lock.json"]), () => {
  // Under `npm install --global`, these settings would send our own install there too.
  const local = Object.entries(env).filter(
    ([key]) =>
      !/^npm_config_(global|location|prefix|global_prefix|dry_run|workspaces?)$/i.test(key),
  );
  console.error("Installing dependencies");
  execSync("npm install --no-save --include=dev --ignore-scripts --no-audit --no-fund", {
    env: Object.fromEntries(local),
    stdio: ["ignore", 2, 2],
  });
});

const { buildCode, buildTypes } = await import("./build.mjs");
await buildCode();
const types = argv.find((arg) => arg.startsWith("--types"));
if (types) await buildTypes(types.split("=")[1]);
