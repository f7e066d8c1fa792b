import { join } from "node:path";
import ts from "typescript";
import { repoRoot } from "./files.js";

/** `files` may import `bowler-sdk`, and get its sources. */
export function createProgram(files: string[], settings: ts.CompilerOptions = {}) {
  const { config } = ts.readConfigFile(join(repoRoot, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, repoRoot);
  return ts.createProgram(files, {
    ...options,
    ...settings,
    paths: { ...options.paths, ...settings.paths },
    typeRoots: [join(repoRoot, "node_modules/@types")],
  });
}

/** What the type checker finds wrong in `files`. */
export function typeErrors(files: string[], settings: ts.CompilerOptions = {}) {
  const program = createProgram(files, settings);
  return files
    .map((file) => program.getSourceFile(file)!)
    .flatMap((source) => [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
    ])
    .map(({ file, start = 0, messageText }) => {
      const line = file!.getLineAndCharacterOfPosition(start).line + 1;
      return `${file!.fileName}:${line}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`;
    });
}
