import { runOwnProvider } from "../providers/side-channel/own-provider.js";
import { startSimulation } from "../providers/sim/start-simulation.js";

runOwnProvider("builtin", ({ entry, log }) =>
  startSimulation(entry.config, (text) => log("warn", text)),
);
