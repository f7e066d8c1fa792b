import { BowlerError, isBowlerError } from "@bowler-sdk/core";
import * as z from "zod";
import { route } from "../route.js";

const PASSED_ON = ["RELOAD_REFUSED", "RUNTIME_STARTING", "RUNTIME_STOPPED"];

export const reloadRoute = route({
  method: "POST",
  path: "/v0/reload",
  asks: "A reload",
  summary:
    "Read the runtime file again and apply it. The reply has the `changes` and any `warnings`",
  // It is strict, so that nobody believes that a config in the body was taken.
  body: z.strictObject({ restart_tree: z.boolean().optional() }),
  response: "Reload",
  async handle({ runtime, body }) {
    const report = await runtime
      .reload({ restartTree: body.restart_tree })
      .catch((cause: unknown) => {
        if (!isBowlerError(cause) || PASSED_ON.includes(cause.code)) throw cause;
        // Whatever is wrong is wrong with the files, and not with the request or the server.
        throw new BowlerError("RELOAD_REFUSED", cause.message, {
          cause,
          details: { cause: cause.code },
        });
      });
    return { ...report };
  },
});
