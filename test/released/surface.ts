// Lists every name that a user's program, command line, request or file can depend on.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import { commandFile, compile, createProject, modules, runIn, sdkRoot } from "./sdk.js";

/** A thing such as `command bowler run`, with its parts, such as that command's flags. */
type Item = [thing: string, parts: string[]];

export async function listSurface(): Promise<Item[]> {
  const project = createProject();
  const printCommands = join(import.meta.dirname, "print-commands.mjs");
  return [
    ...(await listExports(project)),
    ...JSON.parse(await runIn(project, [printCommands, commandFile])),
    ...(await listRoutes(project)),
    ...listFileKeys(),
  ];
}

export function formatSurface(items: Item[]) {
  const lines = items.map(([thing, parts]) => [`${thing}:`, ...new Set(parts.sort())].join(" "));
  return `${lines.sort().join("\n")}\n`;
}

/** What a release's `surface.txt` lists and `present` lacks. */
export function lostFrom(released: string, present: Item[]) {
  const partsOf = new Map(present);
  return released
    .trimEnd()
    .split("\n")
    .flatMap((line) => {
      const [, thing, parts] = /^(.*?):(?: (.*))?$/.exec(line)!;
      const kept = partsOf.get(thing);
      if (!kept) return [thing];
      const lost = parts?.split(" ").filter((part) => !kept.includes(part)) ?? [];
      return lost.map((part) => `${thing}: ${part}`);
    });
}

async function listExports(project: string) {
  const file = join(project, "imports.ts");
  writeFileSync(file, modules.map(({ name }) => `export * from "${name}";`).join("\n"));
  const program = compile([file]);
  const checker = program.getTypeChecker();
  const statements = program.getSourceFile(file)!.statements as readonly ts.ExportDeclaration[];

  /** The names of a type's own properties, or for a union of strings the strings. */
  const membersOf = (type: ts.Type) => {
    const variants = type.isUnion() ? type.types : [type];
    const strings = variants.filter((variant) => variant.isStringLiteral());
    const properties = variants
      .flatMap((variant) => checker.getPropertiesOfType(variant))
      .filter(({ name }) => !/^(#|__|prototype$)/.test(name))
      .filter(({ declarations = [] }) => declarations.some(isOurs));
    return [...strings.map(({ value }) => `"${value}"`), ...properties.map(({ name }) => name)];
  };

  const items: Item[] = [];
  for (const [index, { name: module, code }] of modules.entries()) {
    const built = await import(pathToFileURL(code).href);
    const exports = checker.getSymbolAtLocation(statements[index].moduleSpecifier!)!;
    for (const alias of checker.getExportsOfModule(exports)) {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const { name } = alias;
      if (symbol.flags & ts.SymbolFlags.Value && built[name] !== undefined)
        items.push([`value ${module} ${name}`, membersOf(checker.getTypeOfSymbol(symbol))]);
      if (symbol.flags & ts.SymbolFlags.Type)
        items.push([`type ${module} ${name}`, membersOf(checker.getDeclaredTypeOfSymbol(symbol))]);
    }
  }
  return items;
}

const isOurs = (node: ts.Node) => !node.getSourceFile().fileName.includes("/node_modules/");

const PRINT_OPENAPI = `
  import { startRuntime } from "bowler-sdk";
  import { serveHttp } from "bowler-sdk/server";
  const runtime = await startRuntime({ config: {} });
  const { url } = await serveHttp(runtime, { port: 0 });
  console.log(await (await fetch(url + "/v0/openapi.json")).text());
  await runtime.stop();`;

async function listRoutes(project: string) {
  const api = JSON.parse(await runIn(project, ["--input-type=module", "-e", PRINT_OPENAPI]));
  const keysIn = (message, label: string) =>
    keysOf(message?.content?.["application/json"]?.schema, api).map(([key]) => `${label}.${key}`);
  return Object.entries<object>(api.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { parameters = [], requestBody, responses }]): Item => [
      `route ${method.toUpperCase()} ${path}`,
      [
        ...parameters.map((parameter) => `${parameter.in}.${parameter.name}`),
        ...keysIn(requestBody, "body"),
        ...keysIn(responses["200"], "reply"),
      ],
    ]),
  );
}

function listFileKeys() {
  return readdirSync(join(sdkRoot, "schemas")).flatMap((file) => {
    const schema = JSON.parse(readFileSync(join(sdkRoot, "schemas", file), "utf8"));
    const kind = file.replace(".schema.json", "");
    return keysOf(schema, schema).map(([key, words]): Item => [`key ${kind} ${key}`, words]);
  });
}

/** Each key that a JSON Schema allows, by its path, with the words that it takes if it lists any. */
function keysOf(top, document) {
  const keys = new Map<string, string[]>();
  const visit = (schema, path: string, references: string[]) => {
    if (typeof schema !== "object") return;
    const { $ref, properties = {}, items, additionalProperties, enum: words = [] } = schema;
    if ($ref && !references.includes($ref)) {
      const [, ...steps] = $ref.split("/");
      const target = steps.reduce((inner, step) => inner[step], document);
      visit(target, path, [...references, $ref]);
    }
    keys.get(path)?.push(...[...words, schema.const ?? []].flat().map(String));
    for (const variant of [schema.anyOf, schema.oneOf, schema.allOf].flat())
      visit(variant, path, references);
    visit(items, `${path}[]`, references);
    visit(additionalProperties, `${path}.*`, references);
    for (const [name, inner] of Object.entries(properties)) {
      const key = path ? `${path}.${name}` : name;
      if (!keys.has(key)) keys.set(key, []);
      visit(inner, key, references);
    }
  };
  visit(top, "", []);
  return [...keys];
}
