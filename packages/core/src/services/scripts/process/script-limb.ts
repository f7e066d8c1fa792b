import { createLimb } from "../../limbs/create-limb.js";
import { cancelled } from "../../limbs/move-errors.js";
import type { Limb, Move } from "../../limbs/types.js";
import type { HostLink } from "./host-link.js";

/** A limb whose moves the runtime makes and follows on the script's behalf. */
export function scriptLimb(link: HostLink, handle: string): Limb {
  return createLimb(handle, {
    async move(name, args, { signal, lease }) {
      if (signal?.aborted) throw cancelled({ handle }, signal);
      const move = await link.ask<Move>({ about: "move", handle, name, args, lease }, signal);
      // The abort and the answer may have passed each other.
      if (signal?.aborted) throw cancelled({ handle, moveId: move.id }, signal);
      return move;
    },
    stop: () => link.ask({ about: "stop", handle }),
  });
}
