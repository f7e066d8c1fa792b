import {
  BowlerError,
  type EndedScript,
  type NamedScript,
  type RunningScript,
} from "@bowler-sdk/core";
import * as z from "zod";
import { lazyMap } from "../json-pieces.js";
import { route } from "../route.js";
import { variableBody } from "../wire/variables.js";

export const scriptRoutes = [
  route({
    method: "GET",
    path: "/v0/scripts",
    summary:
      "The running scripts with their variables, the last ten that `ended`, and under `named` those of the runtime file",
    response: "Scripts",
    handle: ({ runtime }) => ({
      scripts: runtime.scripts().map(scriptBody),
      ended: runtime.endedScripts().map(endedBody),
      named: runtime.namedScripts.list().map(namedBody),
    }),
  }),
  route({
    method: "POST",
    path: "/v0/scripts/{name}/start",
    asks: "Starting a script",
    summary:
      "Start a script that the runtime file names. The reply has the `script`, and comes at once",
    response: "NamedScript",
    handle: ({ runtime, params: [name = ""] }) => ({
      script: namedBody(runtime.namedScripts.start(name)),
    }),
  }),
  route({
    method: "POST",
    path: "/v0/scripts/{name}/stop",
    asks: "Ending a script",
    summary: "End any running script, and make the devices that it drove safe",
    response: "NamedScript",
    async handle({ runtime, params: [name = ""] }) {
      const hasName = (script: { readonly name: string }): boolean => script.name === name;
      if (runtime.namedScripts.list().some(hasName) || !runtime.scripts().some(hasName))
        return { script: namedBody(await runtime.namedScripts.end(name)) };
      await runtime.endScript(name);
      const { state = "ended", endedAt, error } = runtime.endedScripts().find(hasName) ?? {};
      return { script: namedBody({ name, state, endedAt, error }) };
    },
  }),
  route({
    method: "GET",
    path: "/v0/scripts/variable",
    summary: "One variable of a script, including its bytes",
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

function scriptBody({ name, variables }: RunningScript | EndedScript): object {
  return { name, variables: lazyMap(variables, ([key, value]) => variableBody(key, value)) };
}

function endedBody(script: EndedScript): object {
  const { state, error = null, endedAt } = script;
  return { ...scriptBody(script), state, error, ended_at_epoch_ms: Math.floor(endedAt) };
}

function namedBody({
  name,
  start,
  state,
  startedAt,
  endedAt,
  error,
}: Partial<NamedScript>): object {
  const whole = (time: number | undefined): number | null =>
    time === undefined ? null : Math.floor(time);
  return {
    name,
    start: start ?? null,
    state,
    started_at_epoch_ms: whole(startedAt),
    ended_at_epoch_ms: whole(endedAt),
    error: error ?? null,
  };
}
