import type { Expression, Script } from "./parse.js";

/** An entry that a script names, and whether it gives that entry a value of its own. */
export interface NameUse {
  readonly key: string;
  readonly isWrite: boolean;
}

/** Every entry that a script names, in any of its branches. */
export function namesIn({ statements }: Script): NameUse[] {
  const uses: NameUse[] = [];
  const visit = (expression: Expression): void => {
    if (expression.kind === "name") uses.push({ key: expression.name, isWrite: false });
    // An operator such as `+=` needs the entry to have a value already.
    if (expression.kind === "assignment")
      uses.push({ key: expression.name, isWrite: [":=", "="].includes(expression.operator) });
    operandsOf(expression).forEach(visit);
  };
  statements.forEach(visit);
  return uses;
}

function operandsOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case "literal":
    case "name":
      return [];
    case "call":
      return [...expression.args];
    case "prefix":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "comparison":
      return [expression.first, ...expression.rest.map(([, operand]) => operand)];
    case "choice":
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    case "assignment":
      return [expression.value];
  }
}
