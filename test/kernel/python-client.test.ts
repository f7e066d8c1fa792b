import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { KernelStore } from "bowler-sdk";
import { expect, it } from "vitest";
import { FOREVER, scriptText } from "../scripts/support.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { gitRepo, isolateGit, needsGit, serveGit } from "../support/git.js";
import { describeWith } from "../support/needs.js";
import { run } from "../support/registry.js";
import { startKernel } from "./support.js";

const PYTHON = "/usr/bin/python3";
const grpcio = {
  met: spawnSync(PYTHON, ["-c", "import grpc, grpc_tools"]).status === 0,
  remedy: "needs grpcio: sudo apt-get install python3-grpcio python3-grpc-tools",
};

describeWith([needsGit, grpcio], "Python's grpcio", () => {
  it("drives the kernel with code generated from the shipped protos", async () => {
    isolateGit();
    const { server } = await startKernel({ token: "t0ken", updatable: true });
    const { remote } = await serveGit(gitRepo({ "index.ts": "export default 'private';" }).folder, {
      username: "oauth2",
      password: "key",
    });
    const patch = gitRepo({ README: "" }).patch({
      "plain.ts": scriptText(
        'fs.writeFileSync(storage + "/note", ""); console.log("hi"); await confirm("?"); return env.A;',
      ),
      "asks.ts": `import dev from "git+/lib"; import fetched from "git+${remote}";
        export default async ({ confirm }) => [dev, fetched, await confirm("Yes?"), await confirm("Unset?"), await confirm("Close?")];`,
      "stuck.ts": scriptText(`await task("Stuck", async () => { ${FOREVER} });`),
      "escapes.ts": 'import "git+/bad";',
    });
    const folder = tempFolder({ patch });
    const protos = join(repoRoot, "dist/assets/proto");
    const outputs = [`--python_out=${folder}`, `--grpc_python_out=${folder}`];
    await run(PYTHON, ["-m", "grpc_tools.protoc", "-I.", ...outputs, ...readdirSync(protos)], {
      cwd: protos,
    });
    const env = { PYTHONPATH: folder, PYTHONDONTWRITEBYTECODE: "1" };
    const { stdout } = await run(
      PYTHON,
      [join(import.meta.dirname, "client.py"), server.address, join(folder, "patch")],
      { env, timeout: 50_000 },
    );

    const { inbox } = new KernelStore();
    expect(JSON.parse(stdout)).toEqual({
      run_script: {
        kinds: [
          "new_task",
          "task_end",
          "new_task",
          "intermediate_output",
          "task_end",
          "script_output",
        ],
        first: ["Initializing plain.ts", "nan"],
        output: ["é", "hi\n"],
        stored: ["note"],
      },
      session: { 7: '["mine","private",true,false,false]', 8: "CANCELLED", 9: "PATH_ESCAPES" },
      transfer: {
        path: join(inbox, "new.tgz"),
        hashed: true,
        refused: ["ABORTED", "ABORTED", "ABORTED", "ABORTED", "DATA_LOSS"],
      },
      old_client: {
        fields: [1, 3, 7],
        failed: true,
        paths: ["OK", "OK", "OK", "OK", "NOT_FOUND", "UNAUTHENTICATED"],
      },
    });
    expect([readdirSync(inbox), readFileSync(join(inbox, "new.tgz"), "utf8")]).toEqual([
      ["new.tgz"],
      "ab",
    ]);
  });
});
