// The script in which a robot's loops run.
export { tickLoops as default } from "../services/robots/tick-loops.js";
