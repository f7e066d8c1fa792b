// Installs a plugin, and dies by SIGKILL just before its Nth change to the plugin's place in the cache.
import fs from "node:fs/promises";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";

const [cacheDir, name, version, step] = process.argv.slice(2);
let changes = 0;
for (const method of ["rename", "rm", "writeFile"]) {
  const real = fs[method];
  fs[method] = (...args) => {
    const isInSlot = args.some((arg) => String(arg).startsWith(join(cacheDir, name)));
    if (isInSlot && ++changes === Number(step)) process.kill(process.pid, "SIGKILL");
    return real(...args);
  };
}
syncBuiltinESMExports();

const { PluginManager } = await import("bowler-sdk/plugins");
await new PluginManager({ cacheDir }).install(`${name}@${version}`);
