import { runOwnProvider } from "../side-channel/own-provider.js";
import { startSimulation } from "../sim/start-simulation.js";

runOwnProvider("builtin", ({ entry, log }) =>
  startSimulation(entry.config, (text) => log("warn", text)),
);
