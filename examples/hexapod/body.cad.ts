// `bowler robot cad examples/hexapod/hexapod.robot.yaml` cuts this plate to fit the robot file.
import type { CadContext, CadSolids } from "bowler-sdk";

const THICKNESS = 4;
const RIM = 14;
const SHAFT_RADIUS = 3.1;

export default function plate({ modeling, robot }: CadContext): CadSolids {
  const { booleans, hulls, primitives } = modeling;
  const discs = (radius: number, height: number): CadSolids[string][] =>
    robot.limbs.map(({ root }) =>
      primitives.cylinder({ center: [root.x, root.y, 0], radius, height }),
    );
  const cableSlot = primitives.cuboid({ size: [40, 12, 2 * THICKNESS] });
  const outline = hulls.hull(discs(RIM, THICKNESS));
  return { plate: booleans.subtract(outline, cableSlot, discs(SHAFT_RADIUS, 2 * THICKNESS)) };
}
