const LIBRARIES = ["adpp", "vloop", "plugins", "core", "server"];
const PUBLIC =
  "^packages/([^/]+/src/(index|client|geometry)|core/src/(robot|recording|ops|testing|provider))\\.ts$";
const GEOMETRY = "^packages/plugins/src/geometry\\.ts$";
const EMULATORS = "bowler-plugin-simulator-(avr|servo-bus)";
const TESTS = "\\.test\\.ts$|/testing/";
const HARDWARE_MODULES = "^(node:)?dgram$|node_modules/(serialport|@serialport|node-hid|koffi)/";

/** `folder` may reach other workspaces only through the entry files of `allowed`. */
const layer = (folder, allowed, subpaths = []) => ({
  name: `layer-${folder.replace(/\W+$|\[.*/, "")}`,
  severity: "error",
  from: { path: `^packages/(${folder})/`, pathNot: TESTS },
  to: {
    path: "^(packages|src|examples|test)/",
    pathNot: [
      "^packages/$1/",
      ...allowed.map((name) => `^packages/${name}/src/index\\.ts$`),
      ...subpaths,
    ],
  },
});

const CORE = "^packages/core/src/";

/** Each folder of core, and those that it may import. What they may import, it may too. */
const CORE_FOLDERS = {
  entries: ["app"],
  app: ["services", "providers"],
  services: ["runtime", "robot"],
  providers: ["robot"],
  runtime: ["model"],
  robot: ["model"],
  model: ["base"],
  base: [],
};

const permitted = (folder) => [folder, ...CORE_FOLDERS[folder].flatMap(permitted)];

const coreLayer = (folder) => ({
  name: `core-${folder}`,
  severity: "error",
  from: { path: `${CORE}${folder}/`, pathNot: TESTS },
  to: { path: CORE, pathNot: `${CORE}(${permitted(folder).join("|")})/` },
});

module.exports = {
  forbidden: [
    layer("adpp", []),
    layer("vloop", []),
    layer("plugins", ["adpp"]),
    {
      name: "plugins-take-only-types",
      comment: "A plugin is installed without the SDK, and the contracts need only ADPP's types.",
      severity: "error",
      from: { path: "^packages/(plugins|bowler-plugin-[^/]+)/", pathNot: TESTS },
      to: { path: "^packages/adpp/", dependencyTypesNot: ["type-only"] },
    },
    layer("core", ["adpp", "vloop", "plugins", EMULATORS], [GEOMETRY]),
    {
      name: "core-takes-only-the-emulators-types",
      comment: "A bundled plugin is loaded from its own folder, which holds the program it starts.",
      severity: "error",
      from: { path: "^packages/core/", pathNot: TESTS },
      to: { path: `^packages/${EMULATORS}/`, dependencyTypesNot: ["type-only"] },
    },
    layer("server", ["core"], [GEOMETRY]),
    layer("cli", LIBRARIES, ["^packages/core/src/(provider|robot|base/home)\\.ts$"]),
    layer("bowler-plugin-[^/]+", ["plugins", "adpp", "bus-servo"], [GEOMETRY]),
    layer("bus-servo", ["plugins"]),
    {
      name: "simulators-apart-from-drivers",
      comment: "A mistake that both shared would pass every test.",
      severity: "error",
      from: { path: "^packages/bowler-plugin-simulator-", pathNot: TESTS },
      to: { path: "^packages/bus-servo/" },
    },
    ...Object.keys(CORE_FOLDERS).map(coreLayer),
    {
      name: "core-base-alone",
      severity: "error",
      from: { path: `${CORE}base/`, pathNot: TESTS },
      to: { path: "^packages/(?!core/)" },
    },
    {
      name: "core-known-folders",
      comment: "Beside its folders, core has only the files that list its exports.",
      severity: "error",
      from: {},
      to: { path: CORE, pathNot: [`${CORE}(${Object.keys(CORE_FOLDERS).join("|")})/`, PUBLIC] },
    },
    {
      name: "public-api-only",
      severity: "error",
      // The link to a board has no public API, since only a provider may touch one.
      // Nor has the history's store, which a benchmark fills faster than a provider could.
      // The manual is held to the tables of commands, keys and routes, which are not exported.
      // Tests may use the stand-in for a board.
      from: {
        path: "^(examples|test)/",
        pathNot: [
          "^test/(bench/boards|bench/history|boards/stepped-board|boards/i2c-bench)\\.ts$",
          "^test/docs/(commands\\.test|generate/(commands|routes|runtime-keys))\\.ts$",
        ],
      },
      to: { path: "^packages/", pathNot: [PUBLIC, "/boards/testing/"] },
    },
    { name: "no-cycles", severity: "error", from: {}, to: { circular: true } },
    {
      name: "no-hardware-in-the-runtime",
      comment: "Only provider processes, which start from an entry file, may touch hardware.",
      severity: "error",
      from: { path: "^packages/(core|server)/src/index\\.ts$" },
      to: { path: `${HARDWARE_MODULES}|^packages/vloop/`, reachable: true },
    },
    {
      name: "no-unresolved",
      severity: "error",
      from: {},
      to: { couldNotResolve: true },
    },
  ],
  options: {
    tsConfig: { fileName: "tsconfig.json" },
    // An import of a type is a dependency too.
    tsPreCompilationDeps: true,
    doNotFollow: { path: "node_modules" },
    exclude: {
      path: [
        "^dist/",
        "^packages/[^/]+/(dist|assets/templates)/",
        "^test/bench/dist/",
        "^examples/[^/]+/[^/]+\\.js$",
      ],
    },
    enhancedResolveOptions: {
      exportsFields: ["exports"],
      conditionNames: ["import", "require", "node", "default"],
    },
  },
};
