import { join } from "node:path";
import ts from "typescript";
import { repoRoot } from "./files.js";

/** What the type checker finds wrong in `files`, which may import `bowler-sdk`. */
export function typeErrors(files: string[], settings: ts.CompilerOptions = {}) {
  const { config } = ts.readConfigFile(join(repoRoot, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, repoRoot);
  const program = ts.createProgram(files, {
    ...options,
    ...settings,
    paths: { ...options.paths, ...settings.paths },
    typeRoots: [join(repoRoot, "node_modules/@types")],
  });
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
