import { writeFile } from "node:fs/promises";
import { basename, join, relative, resolve } from "node:path";
import { discoverDevices } from "@bowler-sdk/core";
import { generateTypes } from "@bowler-sdk/server";
import { writeProject } from "./write-project.js";

export type MachineTemplate = "arm" | "rover" | "bench" | "app";

interface Introduction {
  readonly summary: string;
  /** What to do once `npm start` runs. */
  readonly firstStep: string;
  /** Its page of the manual, under `docs/`. */
  readonly page: string;
}

const INTRODUCTIONS: Record<MachineTemplate, Introduction> = {
  arm: {
    summary: "A simulated robot arm. `arm.robot.yaml` describes it, and `pick.ts` moves it.",
    firstStep: "press Start beside pick in the Scripts view",
    page: "guide/tutorials/arm.md",
  },
  rover: {
    summary: "A simulated rover. `rover.robot.yaml` describes it, and `approach.ts` drives it.",
    firstStep: "switch Driving on in the Robot view",
    page: "guide/tutorials/rover.md",
  },
  bench: {
    summary: "A simulated oven and power supply. `oven.yaml` and `supply.yaml` describe them.",
    firstStep: "press Enable in the Regulators view",
    page: "guide/tutorials/lab-rig.md",
  },
  app: {
    summary: "An app that runs a simulated heater. It begins in `src/main.ts`.",
    firstStep: "watch the heater warm up in the Devices view",
    page: "guide/app.md",
  },
};

export async function createMachine(template: MachineTemplate, folder: string): Promise<void> {
  const name = packageName(folder) || template;
  const isApp = template === "app";
  const types = isApp ? "src/machine.d.ts" : "machine.d.ts";
  await writeProject({
    folder,
    otherFolder: `name a new one, as in: bowler init ${template} my-${template}`,
    name,
    templates: [template],
    sdkPart: "all",
    manifest: { private: true },
    scripts: {
      ...(isApp ? { prestart: "tsc", start: "node dist/main.js" } : { start: "bowler run" }),
      types: `bowler types bowler.yaml -o ${types}`,
      pretest: "tsc",
      test: "vitest run",
    },
    // The runtime compiles scripts by itself.
    isCompiled: isApp,
    files: { "README.md": readme(name, INTRODUCTIONS[template], types) },
  });
  const devices = await discoverDevices({ config: join(folder, "bowler.yaml") });
  await writeFile(join(folder, types), await generateTypes(devices));

  const path = relative(".", folder);
  const commands = [...(path ? [`cd ${quoted(path)}`] : []), "npm install", "npm start"];
  console.log(`Wrote ${name} in ${resolve(folder)}. To run it, type:\n`);
  for (const command of commands) console.log(`  ${command}`);
  console.log(`\nThen open the address that it prints, and ${INTRODUCTIONS[template].firstStep}.`);
}

/** The folder's name, as far as npm allows it. */
function packageName(folder: string): string {
  return (
    basename(resolve(folder))
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? []
  ).join("-");
}

/** A path as one word for the user's shell. */
function quoted(path: string): string {
  const word = path.startsWith("-") ? `./${path}` : path;
  if (process.platform === "win32") return /^[\w.:\\/-]+$/.test(word) ? word : `"${word}"`;
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function readme(name: string, { summary, firstStep, page }: Introduction, types: string): string {
  return `# ${name}

${summary}
The runtime file, \`bowler.yaml\`, lists the machine's hardware.

\`\`\`sh
npm install
npm start       # runs the machine until Ctrl-C
npm test        # checks the types and runs the test, with no hardware
npm run types   # rewrites ${types}, after you have changed the machine
\`\`\`

While it runs, open the address that it prints, and ${firstStep}.
The SDK's manual goes on from here, in \`docs/${page}\`.

\`vendor/\` holds the SDK that wrote this project. Keep it with the code.
`;
}
