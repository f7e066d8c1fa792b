import type { ScriptContext } from "bowler-sdk";

export default async function ({ args, call, confirm, env, state, task, variable }: ScriptContext) {
  if (!(await confirm("Fade the lamp?"))) return "skipped";
  const percent = Number(args[0]);
  await task("Fading", () => call("room/lamp", "dim", { percent }));
  variable("faded", false).set(true);
  return { brightness: state.signal("room/lamp", "brightness")?.value, by: env.USER };
}
