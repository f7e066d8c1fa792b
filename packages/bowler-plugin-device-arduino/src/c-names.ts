// Finds the names that a piece of C defines. It need not be exact: a name that it misses is only
// left to clash, as it would have without it.

const COMMENTS_AND_LITERALS = /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/g;
const DIRECTIVES = /^[ \t]*#(?:\\\r?\n|.)*/gm;
const ANNOTATIONS = /\b(?:PROGMEM|EEMEM|IN_FLASH)\b|__attribute__\s*\(\((?:[^()]|\([^()]*\))*\)\)/g;
const NAME = /^[A-Za-z_]/;
const TAGGED = ["struct", "union", "enum"];

/** The text without its comments, strings and characters. */
export function codeOf(source: string): string {
  return source.replace(COMMENTS_AND_LITERALS, " ");
}

export function macrosOf(source: string): string[] {
  return [...codeOf(source).matchAll(/^[ \t]*#[ \t]*define[ \t]+(\w+)/gm)].flatMap(
    ([, name]) => name ?? [],
  );
}

/** The functions, variables, types and enum constants that it defines outside any function. */
export function definitionsOf(source: string): string[] {
  const code = codeOf(source).replace(DIRECTIVES, "").replace(ANNOTATIONS, " ");
  const items = nest(code.match(/\w+|\S/g) ?? []);
  const names: string[] = [];
  let isInValue = false;
  let isExtern = false;
  for (const [at, item] of items.entries()) {
    if (item === "=") isInValue = true;
    if (item === "," || item === ";") isInValue = false;
    if (item === "extern" || item === ";") isExtern = item === "extern";
    if (!isInValue && !isExtern) names.push(...definedAt(items, at));
  }
  return names;
}

/** A token, or all that lies between two brackets. */
type Item = string | { readonly open: string; readonly items: Item[] };

function nest(tokens: readonly string[]): Item[] {
  const top: Item[] = [];
  const open = [top];
  for (const token of tokens) {
    const current = open.at(-1) ?? top;
    if ("({[".includes(token)) {
      const items: Item[] = [];
      current.push({ open: token, items });
      open.push(items);
    } else if (")}]".includes(token)) open.pop();
    else current.push(token);
  }
  return top;
}

function definedAt(items: readonly Item[], at: number): string[] {
  const item = items[at];
  const [twoBefore, before, next, twoAfter] = [-2, -1, 1, 2].map((step) => {
    const other = items[at + step];
    return typeof other === "object" ? other.open : (other ?? "");
  }) as [string, string, string, string];
  if (typeof item === "object") {
    if (item.open === "{" && (before === "enum" || twoBefore === "enum"))
      return item.items
        .filter((_, index, all) => index === 0 || all[index - 1] === ",")
        .filter(isName);
    // A pointer to a function.
    return item.open === "(" && item.items[0] === "*" ? item.items.slice(-1).filter(isName) : [];
  }
  if (!isName(item)) return [];
  if (TAGGED.includes(before)) return next === "{" ? [item] : [];
  const followsType = isName(before) || before === "*";
  if (next === "(") return followsType && twoAfter === "{" ? [item] : [];
  const mayBeDefined = followsType || before === "{" || before === ",";
  return mayBeDefined && [";", ",", "=", "["].includes(next) ? [item] : [];
}

function isName(item: Item | undefined): item is string {
  return typeof item === "string" && NAME.test(item);
}
