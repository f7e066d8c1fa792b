// Robot descriptions, kinematics, import, export and CAD. None of it needs a running machine.
export type {
  BodyDescription,
  DhRow,
  Field,
  Inertia,
  LimbDescription,
  LinkDescription,
  NamedFrame,
  Pose,
  ResourceDescription,
  Obstacle,
  RobotDescription,
  RobotPart,
  Shape,
  SolidDescription,
  Values,
  Vector,
} from "@bowler-sdk/plugins";

export {
  describeRobot,
  inspectRobot,
  type InspectedRobot,
  type DescribeRobotOptions,
} from "./robot/describe-robot.js";
export type { CollisionSettings } from "./robot/file/collision-settings.js";
export { robotParts } from "@bowler-sdk/plugins/geometry";
export { jacobian } from "./robot/kinematics/chain.js";
export { tipPose, tipPoses } from "./robot/kinematics/forward.js";
export { framePoses } from "./robot/kinematics/frames.js";
export { solveTip, type SolveOptions } from "./robot/kinematics/inverse.js";
export type { TipTarget } from "./robot/kinematics/target.js";
export {
  planTrajectory,
  type JointTravel,
  type Trajectory,
  type TrajectoryOptions,
} from "./robot/trajectory/plan-trajectory.js";
export type { MotionState } from "./robot/trajectory/types.js";
export type {
  BodyGoal,
  BodyTick,
  JointTick,
  LoopTick,
  SolverContext,
} from "./robot/controller-types.js";

export {
  importRobot,
  type ImportedRobot,
  type ImportRobotOptions,
} from "./robot/import/import-robot.js";
export { exportUrdf, type ExportUrdfOptions } from "./robot/export/urdf.js";
export { buildCad, type CadOptions } from "./robot/cad/build-cad.js";
export type { CadContext, CadPart, CadSolids } from "./robot/cad/types.js";
