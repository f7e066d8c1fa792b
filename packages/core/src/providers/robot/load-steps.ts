import { BowlerError, isBowlerError, messageOf } from "../../base/errors.js";

const STEPS = {
  plugins: "step 1, loading the plugins",
  combination: "step 2, checking the combination of resources",
  support: "step 3, checking that the device supports the resources",
  discovery: "step 4, discovery",
} as const;

export type LoadStep = keyof typeof STEPS;

/** Runs one step of loading a robot. A failure keeps its code and place, and names the step. */
export async function step<T>(name: LoadStep, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    const { location, details } = (isBowlerError(cause) ? cause : {}) as Partial<BowlerError>;
    throw new BowlerError(
      isBowlerError(cause) ? cause.code : "PLUGIN_FAILED",
      `the robot failed at ${STEPS[name]}: ${messageOf(cause)}`,
      { cause, location, details: { ...details, step: name } },
    );
  }
}
