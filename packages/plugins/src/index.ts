export { PluginError, type PluginErrorCode } from "./errors.js";

export {
  PLUGIN_API,
  type KnownPluginKind,
  type PluginKind,
  type PluginOfKind,
} from "./contracts/kinds.js";
export type {
  DevicePlugin,
  DeviceType,
  FirmwareDriver,
  FirmwareGenerator,
  FirmwareRequest,
  WiredResource,
  WiringProblem,
} from "./contracts/device.js";
export type {
  DeviceDriver,
  DriverCommand,
  DriverContext,
  DriverField,
  DriverFunction,
  DriverReading,
  DriverResource,
  DriverResourceModel,
  DriverResourceType,
  DriverSession,
  DriverValues,
} from "./contracts/driver.js";
export type {
  CalibrationContext,
  CalibrationGuide,
  DriverCalibrator,
  DriverScanner,
  ScanContext,
  ScannedResource,
} from "./contracts/driver-tools.js";
export type { I2cBus, I2cChip, I2cModel, I2cType, I2cWrites } from "./contracts/i2c.js";
export type { Adc, Pin, PinAbility, TimerUse } from "./contracts/pins.js";
export type {
  ConfigProblem,
  InstrumentPort,
  PortAddress,
  PortOptions,
  ProviderContext,
  ProviderParts,
  ProviderPlugin,
} from "./contracts/provider.js";
export type {
  Codec,
  Command,
  Dialect,
  Field,
  ResourceContext,
  ResourceModel,
  ResourceType,
  SafeValue,
  Setting,
  Values,
} from "./contracts/resource.js";
export type { ResourcePlugin } from "./contracts/resource-plugin.js";
export type {
  BodyDescription,
  DhRow,
  Inertia,
  LimbDescription,
  LinkDescription,
  NamedFrame,
  Obstacle,
  Pose,
  ResourceDescription,
  RobotDescription,
  Shape,
  SolidDescription,
  Vector,
  WheelDescription,
  WheelsDescription,
} from "./contracts/robot.js";
export type { Mesh, MeshColor, MeshOptions, MeshSource } from "./contracts/mesh.js";
export type {
  BoardSimulator,
  ResourceSimulator,
  SceneObject,
  SimulatedBoard,
  Simulation,
  SimulatorContext,
  SimulatorPlugin,
} from "./contracts/simulator.js";
export type { BuildTarget, ToolchainJob, ToolchainPlugin } from "./contracts/toolchain.js";

export { robotParts, type RobotPart } from "./geometry/robot-parts.js";

export { formatTriple, parseTriple } from "./triple.js";
export type { PluginReference, Triple, TripleInput } from "./triple.js";

export type { FoundPlugin, PluginExecutable } from "./loading/manifest.js";

export { PluginManager } from "./manager/plugin-manager.js";
export type {
  AcquireOptions,
  InstallOptions,
  InstallResult,
  ListedPlugin,
  PluginDemand,
  PluginFilter,
  PluginManagerOptions,
  ProgressOptions,
  SearchResult,
} from "./manager/types.js";

export { checkPlugin, checkPluginFolder } from "./kit/check-plugin.js";
export type {
  DriverHardware,
  PluginCheckOptions,
  PluginReport,
  PluginRuleResult,
} from "./kit/types.js";

// For our other packages alone.

/** @internal */
export { parsePluginReference } from "./triple.js";
/** @internal */
export { findPlugin, type PluginSource } from "./loading/find-plugin.js";
/** @internal */
export { checkKind, entryPath, loadPlugin } from "./loading/load-plugin.js";
/** @internal */
export { checkPackage } from "./kit/check-plugin.js";
/** @internal */
export { problemOfDriverModel, problemOfFields } from "./loading/shape.js";
/** @internal */
export { checkI2cTransfer, formatI2cAddress, i2cWritesFor } from "./wiring/i2c.js";
/** @internal */
export { isReservedI2cAddress, problemOfI2cModel } from "./wiring/i2c.js";
/** @internal */
export { judgeWiring } from "./wiring/judge-wiring.js";
/** @internal */
export { flushTree } from "./manager/flush.js";
