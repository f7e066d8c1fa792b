import type { LoopDeclaration } from "../../../model/loop-declaration.js";
import { scriptFile } from "../../../robot/file/check-scripts.js";
import type { BodyLoopSpec, JointLoopSpec } from "../../../robot/file/script-schemas.js";
import type { RobotPlan } from "../plan/plan.js";

/** The loops that a robot file names: the body's, and those of joints. */
export function declareLoops({ spec, file }: RobotPlan): LoopDeclaration[] {
  const declare = (
    loop: BodyLoopSpec | JointLoopSpec | undefined,
    joint?: LoopDeclaration["joint"],
  ): LoopDeclaration[] => {
    if (!loop) return [];
    const { script, rate_hz: rateHz, timeout_ms: timeoutMs, args } = loop;
    return [{ script: scriptFile(script, file), rateHz, timeoutMs, args, joint }];
  };
  return [
    ...declare(spec.body.controller),
    ...spec.limbs.flatMap(({ name: limb, links }) =>
      links.flatMap(({ name: link, controller }) => declare(controller, { limb, link })),
    ),
  ];
}
