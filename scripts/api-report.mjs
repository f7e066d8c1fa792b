// Compares each library's public API with its report in api/. With --accept, rewrites the reports.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import ts from "typescript";
import { workspaces } from "./workspaces.mjs";

const { NoTruncation, UseAliasDefinedOutsideCurrentScope } = ts.TypeFormatFlags;

const entries = workspaces()
  .filter(({ dir }) => existsSync(`${dir}/src/index.ts`))
  .map(({ dir }) => ({ entry: `${dir}/src/index.ts`, report: `api/${basename(dir)}.txt` }));
const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ".");
const program = ts.createProgram(
  entries.map(({ entry }) => entry),
  options,
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

/**
 * @param {ts.Node} node
 * @returns {string}
 */
function oneLine(node) {
  const text = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
  return text.replace(/^export (declare )?/, "").replaceAll(/\s+/g, " ");
}

/**
 * The type of a function, a constant or a member of a class, which may have been inferred.
 * @param {ts.Node} node
 * @returns {string}
 */
function typeOf(node) {
  const flags = NoTruncation | UseAliasDefinedOutsideCurrentScope;
  const signature = ts.isFunctionLike(node) && checker.getSignatureFromDeclaration(node);
  const text = signature
    ? checker.signatureToString(signature, undefined, flags)
    : `: ${checker.typeToString(checker.getTypeAtLocation(node), undefined, flags)}`;
  // How a parameter is taken apart is no part of the API.
  return text.replaceAll(/(?<=\(|, )\{[^(){}]*\}(?=\??: )/g, "options");
}

/**
 * @param {ts.ClassElement} member
 * @returns {string[]}
 */
function classMember(member) {
  const name = member.name?.getText() ?? "constructor";
  const flags = ts.getCombinedModifierFlags(member);
  if (name.startsWith("#") || flags & ts.ModifierFlags.Private) return [];
  const prefix =
    (flags & ts.ModifierFlags.Static ? "static " : "") + (ts.isGetAccessor(member) ? "get " : "");
  return [prefix + name + typeOf(member)];
}

/**
 * @param {string} name
 * @param {ts.Declaration} node
 * @returns {string[]}
 */
function describe(name, node) {
  if (ts.isTypeAliasDeclaration(node)) return [oneLine(node)];
  if (ts.isFunctionDeclaration(node)) return [`function ${name}${typeOf(node)}`];
  if (ts.isExportAssignment(node)) return [`default${typeOf(node.expression)}`];
  if (!ts.isClassDeclaration(node) && !ts.isInterfaceDeclaration(node))
    return [`const ${name}${typeOf(node)}`];
  const generics = node.typeParameters ? `<${node.typeParameters.map(oneLine).join(", ")}>` : "";
  const heritage = (node.heritageClauses ?? [])
    .map((clause) => ` ${oneLine(clause).trim()}`)
    .join("");
  const isClass = ts.isClassDeclaration(node);
  const members = isClass ? node.members.flatMap(classMember) : node.members.map(oneLine);
  const head = `${isClass ? "class" : "interface"} ${name}${generics}${heritage}`;
  return [head, ...members.map((member) => `  ${member.replace(/;$/, "")}`)];
}

/**
 * @param {ts.Declaration} node
 * @returns {boolean}
 */
function isInternal(node) {
  const statement = ts.findAncestor(node, ts.isExportDeclaration);
  return statement?.getFullText().includes("@internal") ?? false;
}

/**
 * @param {string} entry
 * @returns {string[]}
 */
function reportOf(entry) {
  const source = program.getSourceFile(entry);
  const module = source && checker.getSymbolAtLocation(source);
  if (!module) throw new Error(`${entry} is not a module`);
  return checker
    .getExportsOfModule(module)
    .filter((symbol) => !symbol.declarations?.some(isInternal))
    .sort((one, other) => one.name.localeCompare(other.name, "en"))
    .flatMap((symbol) => {
      const target =
        symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      return (target.declarations ?? []).flatMap((node) => describe(symbol.name, node));
    });
}

for (const { entry, report } of entries) {
  const lines = reportOf(entry);
  const old = existsSync(report) ? readFileSync(report, "utf8").trimEnd().split("\n") : [];
  if (old.join("\n") === lines.join("\n")) continue;
  if (process.argv.includes("--accept")) {
    mkdirSync("api", { recursive: true });
    writeFileSync(report, `${lines.join("\n")}\n`);
    continue;
  }
  console.error(`${report} is out of date. If the change is meant, run: npm run api:accept`);
  for (const line of old.filter((one) => !lines.includes(one))) console.error(`- ${line}`);
  for (const line of lines.filter((one) => !old.includes(one))) console.error(`+ ${line}`);
  process.exitCode = 1;
}
