import { BowlerError } from "@bowler-sdk/core";
import * as z from "zod";
import { lazyMap } from "../json-pieces.js";
import { route } from "../route.js";
import { variableBody } from "../wire/variables.js";

export const scriptRoutes = [
  route({
    method: "GET",
    path: "/v0/scripts",
    summary: "The running scripts and their variables, without the bytes of any",
    response: "Scripts",
    handle: ({ runtime }) => ({
      scripts: runtime.scripts().map(({ name, variables }) => ({
        name,
        variables: lazyMap(variables, ([key, value]) => variableBody(key, value)),
      })),
    }),
  }),
  route({
    method: "GET",
    path: "/v0/scripts/variable",
    summary: "One variable, with its bytes",
    query: z.object({ script: z.string(), name: z.string() }),
    response: "Variable",
    handle({ runtime, query: { script, name } }) {
      const running = runtime.scripts().find((one) => one.name === script);
      if (!running) throw new BowlerError("SCRIPT_NOT_FOUND", `no script "${script}" is running`);
      const value = running.variables.get(name);
      if (value !== undefined) return variableBody(name, value, { withBytes: true });
      throw new BowlerError("VARIABLE_NOT_FOUND", `${script} has set no variable "${name}"`);
    },
  }),
];
