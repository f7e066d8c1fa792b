// The script in which a robot's loops run.
export { tickLoops as default } from "../robots/controllers/tick-loops.js";
