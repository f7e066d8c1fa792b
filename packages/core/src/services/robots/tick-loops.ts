// This is compiled and run as a script, so it imports nothing that is heavy.
import { setTimeout as sleep } from "node:timers/promises";
import { settlesWithin, systemClock } from "../../base/clock.js";
import { SENSE, type LoopDeclaration } from "../../model/loop-declaration.js";
import type { BodyGoal, BodyTick, JointTick, LoopTick } from "../../robot/controller-types.js";
import { RUNTIME_STALLS, type WithRuntimeStalls } from "../scripts/runtime-stalls.js";
import type { ScriptContext, ScriptRobot } from "../scripts/types.js";

const SET_UP_MS = 30_000;
const STEP_WATCH_MS = 5;
const ROUNDING_MS = 1e-6;
/** A safe state came between a tick's reading and its command. That is no fault of the loop. */
const OVERTAKEN = new Set<unknown>(["CONTROLLER_IDLE", "MADE_SAFE"]);

type Demand = Omit<BodyTick, keyof LoopTick> | Omit<JointTick, keyof LoopTick>;
type Context = ScriptContext & WithRuntimeStalls;
type Tick = (tick: Demand & LoopTick) => unknown;

/** Runs the loops in `args` side by side, until one fails. */
export async function tickLoops(context: Context): Promise<void> {
  const { robot, args } = context;
  if (!robot) return;
  await Promise.all(
    (args as readonly LoopDeclaration[]).map((loop) =>
      new Loop(loop, robot, context).run().catch((thrown: unknown) => {
        const error = thrown instanceof Error ? thrown : new Error(String(thrown));
        const withScriptName = new Error(`${loop.script}: ${error.message}`);
        throw Object.assign(withScriptName, { stack: error.stack });
      }),
    ),
  );
}

class Loop {
  readonly #loop: LoopDeclaration;
  readonly #robot: ScriptRobot;
  readonly #context: Context;
  readonly #periodMs: number;

  constructor(loop: LoopDeclaration, robot: ScriptRobot, context: Context) {
    this.#loop = loop;
    this.#robot = robot;
    this.#context = context;
    this.#periodMs = 1000 / loop.rateHz;
  }

  async run(): Promise<void> {
    while (!this.#context.signal.aborted) {
      if (this.#demand()) await this.#sense();
      if (this.#demand()) await this.#follow(await this.#setUp());
      await sleep(Math.min(this.#periodMs, 20));
    }
  }

  /** Runs again after each idle spell, so that no integrator or gait phase outlasts a safe state. */
  async #setUp(): Promise<Tick> {
    const { script, args } = this.#loop;
    const tick = await this.#within(
      SET_UP_MS,
      "its set-up",
      this.#context.runScript(script, [args]),
    );
    if (typeof tick === "function") return tick as Tick;
    throw new Error("its default export must return the function to call at each tick");
  }

  async #follow(tick: Tick): Promise<void> {
    const { joint, timeoutMs } = this.#loop;
    const period = this.#periodMs;
    let due = performance.now();
    let first: number | undefined;
    let last: number | undefined;
    while (!this.#context.signal.aborted) {
      const steppedMs = await this.#sense();
      const demand = this.#demand();
      if (!demand) return;
      const now = steppedMs ?? performance.now();
      if (steppedMs !== undefined && last !== undefined && now - last < period - ROUNDING_MS) {
        await sleep(STEP_WATCH_MS);
        continue;
      }
      first ??= now;
      const timing = { elapsedMs: now - first, dtMs: last === undefined ? period : now - last };
      last = now;
      try {
        await this.#within(timeoutMs, "a tick", tick({ ...demand, ...timing }));
      } catch (error) {
        if (joint && wasOvertaken(error)) return;
        throw error;
      }
      if (steppedMs !== undefined) continue;
      // A late tick is followed at once by the next, but lost ones are never made up in a burst.
      due = Math.max(due + period, performance.now() - period);
      await sleep(Math.max(0, due - performance.now()));
    }
  }

  /**
   * Reads anew, since the cache may hold a goal or a target that a safe state has cleared. Gives the time of a
   * simulation that is stepped.
   */
  async #sense(): Promise<number | undefined> {
    const { results } = await this.#robot.call(this.#loop.joint?.limb ?? "body", SENSE);
    return results.stepped_ms as number | undefined;
  }

  /** The goal or the target that the loop is to follow. Undefined while it has none. */
  #demand(): Demand | undefined {
    const { joint } = this.#loop;
    if (!joint) {
      const goal = this.#read("body", "goal");
      return goal ? { goal: JSON.parse(goal as string) as BodyGoal } : undefined;
    }
    const reading = this.#robot.signal(joint.limb, `${joint.link}.target`);
    if (reading?.quality === "FAULT") throw new Error(reading.metadata.error);
    const target = reading?.quality === "OK" ? reading.value : undefined;
    const position = this.#read(joint.limb, joint.link) as number | undefined;
    return typeof target === "number" ? { ...joint, target, position } : undefined;
  }

  /** Time in which the runtime could not answer does not count towards the limit. */
  async #within(limitMs: number, what: string, work: unknown): Promise<unknown> {
    const began = performance.now();
    for (let leftMs = limitMs; leftMs > 0;) {
      if (await settlesWithin(systemClock, leftMs, Promise.resolve(work))) return work;
      const stalledMs = await this.#context[RUNTIME_STALLS](began);
      leftMs = began + limitMs + stalledMs - performance.now();
    }
    throw new Error(`${what} took more than ${limitMs} ms`);
  }

  #read(device: string, signalId: string): unknown {
    const reading = this.#robot.signal(device, signalId);
    return reading?.quality === "OK" ? reading.value : undefined;
  }
}

function wasOvertaken(error: unknown): boolean {
  return OVERTAKEN.has((error as { code?: unknown } | undefined)?.code);
}
