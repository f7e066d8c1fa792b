import { parsePluginReference, type PluginKind, type TripleInput } from "@bowler-sdk/plugins";
import * as z from "zod";
import { messageOf } from "../../base/errors.js";

const parts = z.strictObject({
  group: z.string().optional().describe("The plugin's group, which is its npm scope."),
  name: z.string().describe("The plugin's package name, without the group."),
  version: z.string().optional().describe("A version, a range of versions or a tag."),
});

/** The schema of a triple or a folder that must name a plugin of one kind. */
export function pluginReference(kind: PluginKind): z.ZodType<TripleInput> {
  return z
    .union([z.string(), parts])
    .superRefine((input, context) => {
      const message = faultOf(input, kind);
      if (message) context.addIssue({ code: "custom", message });
    })
    .describe(
      `A ${kind} plugin, as \`@GROUP/NAME@RANGE\`, \`@GROUP/NAME@TAG\`, a folder such as \`./mine\`, or a mapping of its three parts.`,
    );
}

function faultOf(input: TripleInput, kind: PluginKind): string | undefined {
  try {
    const reference = parsePluginReference(input, ".");
    const prefix = `bowler-plugin-${kind}-`;
    if ("folder" in reference || reference.name.startsWith(prefix)) return undefined;
    return `expected a plugin whose name starts with ${prefix}, found ${reference.name}`;
  } catch (error) {
    return messageOf(error);
  }
}
