import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { runServer } from "verdaccio";

const folder = process.argv[2];
const server = await runServer({
  configPath: join(folder, "config.yaml"),
  self_path: folder,
  storage: join(folder, "storage"),
  // It checks the password at every request, which with bcrypt takes longer than the request.
  auth: { htpasswd: { file: join(folder, "htpasswd"), algorithm: "sha1" } },
  uplinks: {},
  web: { enable: false },
  packages: {
    "@secret/*": { access: "$authenticated", publish: "$authenticated" },
    "@owned/*": { access: "$all", publish: "owner" },
    "**": { access: "$all", publish: "$authenticated" },
  },
  log: { type: "stdout", level: "fatal" },
});
server.prependListener("request", ({ url }) =>
  appendFileSync(join(folder, "requests"), `${decodeURIComponent(url)}\n`),
);
server.listen(0, "127.0.0.1", () => process.send(server.address().port));
process.on("disconnect", () => process.exit());
