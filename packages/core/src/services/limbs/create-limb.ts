import { checkSignal } from "../../base/option-keys.js";
import type { Limb, Move, MoveOptions } from "./types.js";
import {
  jointArguments,
  optionArguments,
  tipArguments,
  waypointArguments,
  type Arguments,
} from "./move-arguments.js";

/** How a {@link Limb} reaches the runtime: directly, or from a script's process. */
export interface LimbLink {
  /** Calls a function of the limb, and resolves once the move that it starts has arrived. */
  move(name: string, args: Arguments, options: Omit<MoveOptions, "durationMs">): Promise<Move>;
  stop(): Promise<void>;
}

export function createLimb(handle: string, link: LimbLink): Limb {
  const move = (name: string, args: Arguments, { signal, lease }: MoveOptions): Promise<Move> => {
    checkSignal(signal);
    return link.move(name, args, { signal, lease });
  };
  return {
    handle,
    async moveJoints(targets, options = {}) {
      const args = jointArguments(targets, optionArguments("moveJoints", options));
      return await move("set_joints", args, options);
    },
    async moveTip(target, options = {}) {
      const args = tipArguments(target, optionArguments("moveTip", options));
      return await move("move_tip", args, options);
    },
    async moveThrough(points, options = {}) {
      const args = waypointArguments(points, optionArguments("moveThrough", options));
      return await move("move_through", args, options);
    },
    stop: async () => await link.stop(),
  };
}
