import { drivable, Outputs } from "./outputs.js";
import { demand, Skipped, type Rule } from "./rule.js";

export const SAFE_STATE_RULE: Rule = {
  name: "safe-state",
  level: 1,
  description: "after its outputs were driven, safe_state changes them back",
  async check(context) {
    const notes: string[] = [];
    let isProved = false;
    for (const device of drivable(context)) {
      const { undone, kept } = await (await Outputs.atRest(context, device)).driveAndUndo();
      demand(
        undone.length > 0 || kept.length === 0,
        `${device.id} answered OK, but left ${kept.join(", ")} as driven`,
      );
      isProved ||= undone.length > 0;
      const others = kept.length > 0 ? `, but not ${kept.join(", ")}` : "";
      const seen =
        undone.length > 0 ? `${undone.join(", ")} changed back${others}` : "no call moved a signal";
      notes.push(`${device.id}: ${seen}`);
    }
    if (!isProved) throw new Skipped(notes.join("\n"));
    return notes.join("\n");
  },
};
