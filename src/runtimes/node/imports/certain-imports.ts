import { getHeapStatistics } from "node:v8";
import type { ImportKind } from "./resolver.js";
import {
  childrenOf,
  isFunction,
  isNamed,
  literalText,
  parseJavaScript,
  type SyntaxNode,
} from "./syntax-tree.js";

export interface ImportSite {
  specifier: string;
  kind: ImportKind;
  offset: number;
}

/** What a syntax tree may cost. A file too large for the heap is taken to have no certain imports. */
const HEAP_PER_CHARACTER = 120;

/** The parts of a node that run whenever it does. */
function alwaysRun(node: SyntaxNode): SyntaxNode[] {
  if (isFunction(node)) return [];
  switch (node.type) {
    case "IfStatement":
    case "ConditionalExpression":
    case "WhileStatement":
      return [node.test];
    case "LogicalExpression":
      return [node.left];
    case "SwitchStatement":
      return [node.discriminant];
    case "AssignmentExpression":
      return node.operator === "=" ? [node.right] : [];
    case "CallExpression": {
      // Bundlers wrap a whole program in a function that is called on the spot.
      const { callee } = node;
      const isWrapper =
        (callee.type === "ArrowFunctionExpression" || callee.type === "FunctionExpression") &&
        !callee.async &&
        !callee.generator &&
        callee.params.length === 0;
      return isWrapper && callee.body.type === "BlockStatement"
        ? untilReturn(callee.body.body)
        : childrenOf(node);
    }
    case "TryStatement":
    case "ForStatement":
    case "ForInStatement":
    case "ForOfStatement":
    case "LabeledStatement":
    case "AssignmentPattern":
    case "ChainExpression":
    case "ClassBody":
      return [];
    default:
      return childrenOf(node);
  }
}

function mayReturn(statement: SyntaxNode): boolean {
  const pending = [statement];
  for (const node of pending) {
    if (node.type === "ReturnStatement") return true;
    if (/Statement$|^(SwitchCase|CatchClause)$/.test(node.type))
      for (const child of childrenOf(node)) pending.push(child);
  }
  return false;
}

function untilReturn(statements: SyntaxNode[]): SyntaxNode[] {
  const last = statements.findIndex(mayReturn);
  return last === -1 ? statements : statements.slice(0, last + 1);
}

/** The imports that run whenever the file is loaded: none that is lazy, conditional or inside `try`. */
export function certainImports(source: string): ImportSite[] {
  if (source.length * HEAP_PER_CHARACTER > getHeapStatistics().heap_size_limit) return [];
  const body = parseJavaScript(source)?.body ?? [];
  // A `require` of the file's own making may look anywhere.
  const ownRequire =
    /\b(function\s+require\b|(const|let|var)\s+require\s*=(?!\s*[\w.]*createRequire\(\s*import\.meta\.url))/.test(
      source,
    );
  const sites: ImportSite[] = [];
  const add = (node: SyntaxNode | null | undefined, kind: ImportKind) => {
    const specifier = literalText(node);
    if (node && specifier !== undefined) sites.push({ specifier, kind, offset: node.start });
  };
  for (const statement of untilReturn(body)) {
    if ("source" in statement) add(statement.source, "import");
    const pending: SyntaxNode[] = [statement];
    for (const node of pending) {
      if (node.type === "CallExpression" && isNamed(node.callee, "require") && !ownRequire)
        add(node.arguments[0], "require");
      if (node.type === "AwaitExpression" && node.argument.type === "ImportExpression")
        add(node.argument.source, "import");
      for (const child of alwaysRun(node)) pending.push(child);
    }
  }
  return sites;
}
