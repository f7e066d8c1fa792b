import { isRecord } from "../loading/shape.js";
import { demand, type Rule } from "./rule.js";

export const PACKAGE_RULES: readonly Rule<Record<string, unknown>>[] = [
  {
    name: "package.keyword",
    description: "its keywords hold bowler-plugin, by which a search finds it",
    check({ keywords }) {
      demand(Array.isArray(keywords) && keywords.includes("bowler-plugin"), "they do not");
    },
  },
  {
    name: "package.dependencies",
    description: "it needs no file of its author's computer at run time",
    check({ dependencies }) {
      for (const [name, range] of Object.entries(isRecord(dependencies) ? dependencies : {})) {
        const isLocal = /^(file:|link:|workspace:|\.\.?\/|\/)/.test(String(range));
        demand(!isLocal, `it depends on ${name} at ${String(range)}; make that a devDependency`);
      }
    },
  },
];
