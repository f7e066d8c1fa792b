/** The packages that the registry holds while the release writes its data, file by file. */
export const PACKAGES: Record<string, string>[] = [
  {
    "package.json": JSON.stringify({ name: "@acme/units", version: "2.1.0", type: "module" }),
    "index.js": 'export const unit = "kPa";\n',
  },
  {
    "package.json": JSON.stringify({
      name: "@acme/bowler-plugin-resource-gauge",
      version: "1.2.3",
      type: "module",
      bowler: { kind: "resource", api: 1 },
      dependencies: { "@acme/units": "^2.0.0" },
    }),
    "index.js": `import { unit } from "@acme/units";

const gauge = {
  id: 40,
  sendLength: 0,
  receiveLength: 1,
  pinCounts: [1],
  pinNeeds: () => [["analogIn"]],
  configure: () => ({
    readings: { value: { type: "number", unit } },
    codec: () => ({ decode: ([value]) => ({ value }) }),
  }),
};
export default { types: { gauge } };
`,
  },
];
