import { formatTriple, parseTriple, PLUGIN_API, PluginError } from "@bowler-sdk/plugins";
import type { PluginKind, Triple } from "@bowler-sdk/plugins";
import { writePackage } from "./write-project.js";

const STANDARD = '"@bowler-sdk/bowler-plugin-resource-standard"';
const ARDUINO = 'device: { plugin: "@bowler-sdk/bowler-plugin-device-arduino", type: uno }';
const SERVO = `resources:\n  - { name: wrist, plugin: ${STANDARD}, type: servo, pin: 3 }`;

/** For each template that a robot uses, the lines of a robot file that try it out. */
const ROBOTS: Record<string, string> = {
  device: `device: { plugin: ../ }\n${SERVO}`,
  driver: `device: { plugin: ../ }
limbs:
  - name: arm
    links:
      - { name: base, dh: [{ d: 60, a: 100 }], limits: [-90, 90], max_speed: 90 }
resources:
  - { name: pan, type: servo, id: 1, attach: arm/base }`,
  resource: `${ARDUINO}
toolchain: { plugin: "@bowler-sdk/bowler-plugin-toolchain-avr" }
resources:
  - { name: pump, plugin: ../, pin: 7 }`,
  i2c: `${ARDUINO}
toolchain: { plugin: "@bowler-sdk/bowler-plugin-toolchain-avr" }
resources:
  - { name: water, plugin: ../, type: tmp102, address: 0x48 }
  - { name: valve, plugin: ../, type: mcp4725 }`,
  toolchain: `# Name a device of this toolchain's platform here before you connect a board.
${ARDUINO}\ntoolchain: { plugin: ../ }\n${SERVO}`,
  simulator: `limbs:
  - name: arm
    links:
      - { name: base, dh: [{ d: 60, theta: 0, a: 100, alpha: 0 }], limits: [-90, 90] }`,
};

const TOOLCHAIN_TEST = {
  program: 'console.log("ready");',
  target: {
    platform: "javascript",
    chip: "any",
    clockHz: 64_000_000,
    flashBytes: 65_536,
    ramBytes: 16_384,
    upload: { protocol: "text", bauds: [115_200] },
  },
};

const TEST_OPTIONS: Partial<Record<string, object>> = {
  driver: { hardware: "dist/stand-in.js" },
  toolchain: TOOLCHAIN_TEST,
  provider: { config: "configs/two-fans.yaml" },
};

const SHIPPED_FOLDERS: Partial<Record<string, string[]>> = {
  resource: ["firmware"],
  provider: ["configs"],
};

export interface CreateFlags {
  readonly dir?: string;
  readonly driver?: boolean;
  readonly i2c?: boolean;
}

export async function createPlugin(
  kind: PluginKind,
  given: string,
  { dir, driver, i2c }: CreateFlags,
): Promise<void> {
  if (driver && kind !== "device")
    throw new PluginError("INVALID_ARGUMENT", "--driver is for device plugins");
  if (i2c && kind !== "resource")
    throw new PluginError("INVALID_ARGUMENT", "--i2c is for resource plugins");
  const variant = driver ? "driver" : "i2c";
  const template = driver || i2c ? variant : kind;
  const triple = fullName(kind, given);
  const name = formatTriple(triple);
  await writePackage({
    folder: dir ?? triple.name,
    name,
    templates: ["plugin", template],
    sdkPart: "plugins",
    testsNeedCore: kind === "provider",
    manifest: {
      description: `A ${kind} plugin for bowler-sdk`,
      keywords: ["bowler-plugin"],
      bowler: { kind, api: PLUGIN_API, test: TEST_OPTIONS[template] },
      exports: "./dist/index.js",
      files: ["dist", ...(SHIPPED_FOLDERS[template] ?? [])],
    },
    files: { "README.md": readme(name, kind), ...exampleFiles(template) },
  });
}

function exampleFiles(template: string): Record<string, string> {
  if (template === "provider") {
    const entry = "  - id: bench\n    plugin: ../\n    config: ../configs/two-fans.yaml\n";
    return { "example/bowler.yaml": `providers:\n${entry}` };
  }
  const connection = template === "simulator" ? "    connection: { simulator: ../ }\n" : "";
  return {
    "example/robot.yaml": `name: example\n${ROBOTS[template]}\n`,
    "example/bowler.yaml": `providers:\n  - id: robot\n    robot: ./robot.yaml\n${connection}`,
  };
}

/** `foo`, `@acme/foo` and `@acme/bowler-plugin-KIND-foo` are all taken. */
function fullName(kind: PluginKind, given: string): Triple {
  const prefix = `bowler-plugin-${kind}-`;
  const triple = parseTriple(given.replace(/^(@[^/]+\/)?(?!bowler-plugin-|@)/, `$1${prefix}`));
  if (triple.name.startsWith(prefix) && triple.version === "*") return triple;
  const message = `"${given}" does not name a ${kind} plugin: give NAME or @GROUP/NAME, with no version`;
  throw new PluginError("INVALID_TRIPLE", message);
}

function readme(name: string, kind: PluginKind): string {
  return `# ${name}

A ${kind} plugin for bowler-sdk. Its code is in \`src/index.ts\`.

\`\`\`sh
npm install
npm test                         # builds it, and checks the rules for ${kind} plugins
bowler run example/bowler.yaml   # runs it in a simulated machine
npm publish --access public
\`\`\`

Once it is published, name it as \`"${name}@^0.1.0"\` where \`example/\` has \`../\`.

\`vendor/\` holds the SDK that wrote this project, for its types and checks. It is not published.
`;
}
