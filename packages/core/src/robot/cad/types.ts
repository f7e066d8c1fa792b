import type { LimbDescription, RobotDescription } from "@bowler-sdk/plugins";
import type * as Modeling from "@jscad/modeling";

/** Solids by name. Each becomes one STL file. */
export type CadSolids = Readonly<Record<string, Modeling.geometries.geom3.Geom3>>;

/** What a CAD script's default export is given. It returns {@link CadSolids}. */
export interface CadContext {
  /** The `@jscad/modeling` package. */
  readonly modeling: typeof Modeling;
  readonly robot: RobotDescription;
  /** The limb whose parts are wanted. It is undefined in the body's script. */
  readonly limb: LimbDescription | undefined;
  /**
   * The plain shapes that are used when there is no script. A script may keep them or cut into
   * them.
   */
  readonly defaults: CadSolids;
}

/** One part that {@link buildCad} made. Its mesh is watertight, so a slicer can print it. */
export interface CadPart {
  /** `body`, or a limb's name. */
  readonly owner: string;
  readonly name: string;
  /** Binary STL, in millimetres. */
  readonly stl: Uint8Array;
  readonly triangles: number;
  readonly volumeMm3: number;
}
