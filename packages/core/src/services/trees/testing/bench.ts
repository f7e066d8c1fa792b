import { join } from "node:path";
import { tempFolder } from "../../../../../../test/support/files.js";
import { formatFault } from "../../../base/files/faults.js";
import { buildTree } from "../build-tree.js";
import { nodeTypes } from "../nodes/node-types.js";
import { readTree } from "../tree/read-tree.js";

/** Time that moves only when told to. */
function manualClock() {
  let now = 0;
  const timers = new Set<{ due: number; expire: () => void }>();
  return {
    now: () => now,
    wall: () => 1_780_000_000_000 + now,
    setTimer(delayMs, expire) {
      const timer = { due: now + Math.max(1, delayMs), expire };
      timers.add(timer);
      return () => void timers.delete(timer);
    },
    async advance(ms: number) {
      const end = now + ms;
      for (;;) {
        await new Promise(setImmediate);
        const [next] = [...timers].filter(({ due }) => due <= end).sort((a, b) => a.due - b.due);
        if (!next) break;
        timers.delete(next);
        now = next.due;
        next.expire();
      }
      now = end;
    },
  };
}

export const document = (body: string, rest = "") =>
  `<root BTCPP_format="4" main_tree_to_execute="Main">\n<BehaviorTree ID="Main">${body}</BehaviorTree>${rest}</root>`;

export const treeFile = (xml: string, files = {}) =>
  join(tempFolder({ "t.xml": xml, ...files }), "t.xml");

export const brief = (fault) => formatFault(fault).replace(/^.*?\/t\.xml:/, "");

const RESULTS = { S: "SUCCESS", F: "FAILURE", R: "RUNNING" };

/**
 * A tree on a scripted machine. `<Do id="a" gives="RS"/>` gives those results in turn and then the
 * last for ever; `trace` has its id for each tick, and `!id` for each halt.
 */
export async function treeBench(xml: string, { files = {}, host = {}, nodes = {} } = {}) {
  const trace: string[] = [];
  const clock = manualClock();
  const Do = {
    inputs: { id: "string", gives: { type: "string", default: "S" } },
    run({ inputs: { id, gives }, memory, signal }) {
      trace.push(id);
      signal.onabort = () => void trace.push(`!${id}`);
      memory.ticks = (memory.ticks ?? 0) + 1;
      return RESULTS[gives[memory.ticks - 1] ?? gives.at(-1)];
    },
  };
  const source = await readTree(treeFile(xml.includes("<root") ? xml : document(xml), files));
  const { tree, warnings } = buildTree(source, nodeTypes({ Do, ...nodes }), {
    clock,
    signal: () => undefined,
    parameter: () => undefined,
    call: async (_, name) => void trace.push(name),
    haltFailed: (error) => trace.push(error.message),
    ...host,
  });
  /** One loop tick, as `a b !c → S`. */
  const step = async () => {
    const result = await tree.tick();
    return [...trace.splice(0), "→", result === "SKIPPED" ? "K" : result?.[0]].join(" ");
  };
  return { tree, clock, trace, step, warnings: warnings.map(brief) };
}
