import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { tempFolder } from "../support/files.js";
import { gitRepo, needsGit } from "../support/git.js";
import { outcome, runMachine } from "../support/machine.js";
import { describeWith } from "../support/needs.js";
import { PATIENT, script, scriptText } from "./support.js";

describeWith([needsGit], "scripts from Git", () => {
  it("see a dev'd library throughout their own tree, and in no other", async () => {
    const { runtime } = await runMachine([]);
    const library = gitRepo({ "index.ts": 'export default "published";' });
    const uri = `git+file://${library.folder}`;
    const middle = gitRepo({
      "child.ts": `import name from "${uri}#${library.first}:index.ts"; export default () => name;`,
    });
    const file = script(
      `return [(await import("${uri}")).default, await runScript("git+${middle.folder}#main:child.ts")];`,
    );
    const dev = { "index.ts": 'export default "mine";' };
    const sources = [
      tempFolder(dev),
      { remote: library.folder, patch: library.patch(dev) },
      undefined,
    ];
    const runs = sources.map((source) =>
      runtime.runScript(file, {
        ...PATIENT,
        devs: source && [{ remote: `${library.folder}/`, source }],
      }),
    );
    expect(await Promise.all(runs)).toEqual(
      ["mine", "mine", "published"].map((name) => [name, name]),
    );
  });

  it("say so when a library under development is nearly the one that they import", async () => {
    const { runtime } = await runMachine([]);
    const { folder } = gitRepo({ "index.ts": 'export default "published";' });
    const file = script(`return (await import("git+file://${folder}")).default;`);
    const devs = [{ remote: `${folder}s`, source: tempFolder() }];
    let printed = "";
    const onOutput = (text: string) => (printed += text);
    expect(await runtime.runScript(file, { ...PATIENT, devs, onOutput })).toBe("published");
    expect(printed).toMatch(/comes from Git: the library under development is .*s\n/);
  });

  it("fail at the line of the library, and import nothing from beside their repository", async () => {
    const { runtime } = await runMachine([]);
    const { folder } = gitRepo({
      "main.ts": scriptText('await runScript("lib/child.ts");'),
      "lib/child.ts": 'interface Gone {}\n\nexport default () => {\n  throw new Error("deep");\n};',
      "out.ts": 'import "../../mirror.git/config";',
    });
    await expect(runtime.runScript(`git+${folder}#:main.ts`, PATIENT)).rejects.toMatchObject({
      location: { file: expect.stringMatching(/lib.child\.ts$/), line: 4 },
      details: { stack: expect.stringContaining("main.ts:3:") },
    });
    expect(await outcome(runtime.runScript(`git+${folder}#:out.ts`))).toBe("PATH_ESCAPES");
  });
});

it("shares one storage between projects, and survives a stray message", async () => {
  const { runtime } = await runMachine([]);
  await runtime.runScript(script('fs.writeFileSync(storage + "/offset", "3");'), PATIENT);
  const reader = script(
    'process.send({ type: "task" }); return fs.readFileSync(storage + "/offset", "utf8");',
  );
  expect(await runtime.runScript(reader, PATIENT)).toBe("3");
  expect(readFileSync(join(reader, "../.bowler/storage/offset"), "utf8")).toBe("3");
});
