import type { LimbDescription, RobotDescription } from "@bowler-sdk/plugins";
import type * as Modeling from "@jscad/modeling";

/** Solids by name. Each becomes one STL file. */
export type CadSolids = Readonly<Record<string, Modeling.geometries.geom3.Geom3>>;

/** What a CAD script's default export is given. It returns {@link CadSolids}. */
export interface CadContext {
  /** The `@jscad/modeling` package. */
  readonly modeling: typeof Modeling;
  readonly robot: RobotDescription;
  /** Undefined in the body's script. */
  readonly limb: LimbDescription | undefined;
  /** The parts that there would be with no script, to keep or to cut into. */
  readonly defaults: CadSolids;
}

/** One watertight part. */
export interface CadPart {
  /** `body`, or a limb's name. */
  readonly owner: string;
  readonly name: string;
  /** Binary STL, in millimetres. */
  readonly stl: Uint8Array;
  readonly triangles: number;
  readonly volumeMm3: number;
}
