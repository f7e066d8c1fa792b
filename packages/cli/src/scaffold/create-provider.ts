import { basename } from "node:path";
import { BowlerError } from "@bowler-sdk/core";
import { writePackage } from "./write-project.js";

export async function createProvider(
  name: string,
  { dir }: { readonly dir?: string },
): Promise<void> {
  if (!/^(@[a-z0-9][a-z0-9._-]*\/)?[a-z0-9][a-z0-9._-]*$/.test(name)) {
    const message = `"${name}" is not a package name: use lower-case letters, digits and dashes`;
    throw new BowlerError("INVALID_ARGUMENT", message);
  }
  const readme = `# ${name}

An ADPP provider. Its devices are in \`src/index.ts\`.

\`\`\`sh
npm install
npm test                 # builds it, and checks it against the rules of ADPP
bowler run bowler.yaml   # runs it in a machine
\`\`\`

\`vendor/\` holds the SDK that wrote this project. Keep it with the code.
`;
  await writePackage({
    folder: dir ?? basename(name),
    name,
    templates: ["standalone-provider"],
    sdkPart: "adpp",
    manifest: { private: true, description: "An ADPP provider" },
    files: {
      "README.md": readme,
      "bowler.yaml": "providers:\n  - id: bench\n    command: node\n    args: [dist/index.js]\n",
    },
  });
}
