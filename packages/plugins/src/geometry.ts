// A robot's parts. This imports nothing, so that a plugin or a web page can hold a copy of it.
export { robotParts, type RobotPart } from "./geometry/robot-parts.js";

// For our other packages alone.

/** @internal */
export { endOfLinks, jointPose, linkPath, linkPose } from "./geometry/dh.js";
/** @internal */
export { DEFAULT_RADIUS_MM } from "./geometry/plain-shapes.js";
/** @internal */
export { canonical, compose, distance, IDENTITY, invert, place } from "./geometry/pose.js";
/** @internal */
export { RADIANS, rotate, turnBetween, turnZTo } from "./geometry/pose.js";
/** @internal */
export { distanceAlongRay, echoReading, withMeshes, type RayTarget } from "./geometry/rays.js";
/** @internal */
export { roll } from "./geometry/rolling.js";
/** @internal */
export { placeSolid, type Solid } from "./geometry/solids.js";
