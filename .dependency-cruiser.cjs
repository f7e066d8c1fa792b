const LIBRARIES = ["adpp", "vloop", "plugins", "core", "server"];
const TESTS = "\\.test\\.ts$|/testing/";
const HARDWARE_MODULES = "^(node:)?dgram$|node_modules/(serialport|@serialport|node-hid|koffi)/";

/** `folder` may reach other workspaces only through the entry files of `allowed`. */
const layer = (folder, allowed) => ({
  name: `layer-${folder.replace(/\W+$|\[.*/, "")}`,
  severity: "error",
  from: { path: `^packages/(${folder})/`, pathNot: TESTS },
  to: {
    path: "^(packages|src|examples|test)/",
    pathNot: ["^packages/$1/", ...allowed.map((name) => `^packages/${name}/src/index\\.ts$`)],
  },
});

module.exports = {
  forbidden: [
    layer("adpp", []),
    layer("vloop", []),
    layer("plugins", []),
    layer("core", ["adpp", "vloop", "plugins"]),
    layer("server", ["core"]),
    layer("cli", LIBRARIES),
    layer("bowler-plugin-[^/]+", ["plugins"]),
    {
      name: "public-api-only",
      severity: "error",
      // The link to a board has no public API, since only a provider may touch one.
      // Tests may use the stand-in for a board.
      from: { path: "^(examples|test)/", pathNot: "^test/bench/boards\\.ts$" },
      to: { path: "^packages/", pathNot: "^packages/[^/]+/src/index\\.ts$|/boards/testing/" },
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
