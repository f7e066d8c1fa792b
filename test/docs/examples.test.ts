import { join } from "node:path";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { createProgram, typeErrors } from "../support/compile.js";
import { repoRoot, tempFolder } from "../support/files.js";
import { filesIn, GIVEN, SNIPPET_SETTINGS } from "./pages.js";

const MODULES = filesIn("src", /\.ts$/);
const program = createProgram(MODULES.map((file) => join(repoRoot, file)));
const checker = program.getTypeChecker();

const isInternal = (symbol: ts.Symbol) =>
  symbol.declarations!.some((node) =>
    ts.findAncestor(node, ts.isExportDeclaration)?.getFullText().includes("@internal"),
  );

/** Each public export of a module, with the code of the examples in its doc comment. */
function exportsOf(file: string) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(join(repoRoot, file))!)!;
  return checker
    .getExportsOfModule(module)
    .filter((symbol) => !isInternal(symbol))
    .map((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const examples = symbol
        .getJsDocTags(checker)
        .filter(({ name }) => name === "example")
        .map(({ text }) => /```ts\n(.*)```/s.exec(ts.displayPartsToString(text))?.[1]);
      const isCallable = (symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Class)) !== 0;
      const isErrorClass = symbol.flags & ts.SymbolFlags.Class && alias.name.endsWith("Error");
      return { name: alias.name, examples, isMain: isCallable && !isErrorClass };
    });
}

describe.each(MODULES)("%s", (file) => {
  const exported = exportsOf(file);

  it("has an example for each function and class, which uses it", () => {
    const main = exported.filter(({ isMain }) => isMain);
    expect(main).not.toEqual([]);
    const lacking = main.filter(
      ({ name, examples }) => !examples.some((code) => code?.includes(name)),
    );
    expect(lacking.map(({ name }) => name)).toEqual([]);
  });
});

it("every example in a doc comment compiles as it stands", () => {
  const examples = MODULES.flatMap(exportsOf).flatMap(({ name, examples }) =>
    examples.map((code) => ({ name, code: code ?? "a fenced ts block is missing" })),
  );
  const unique = [...new Map(examples.map((one) => [one.code, one])).values()];
  const files = {
    "given.d.ts": GIVEN,
    ...Object.fromEntries(unique.map(({ name, code }, index) => [`${name}-${index}.mts`, code])),
  };
  const folder = tempFolder({ ...files, "package.json": '{"type":"module"}' });
  const errors = typeErrors(
    Object.keys(files).map((name) => join(folder, name)),
    SNIPPET_SETTINGS,
  );
  expect(errors.map((error) => error.slice(folder.length + 1))).toEqual([]);
});
