import { childrenOf, parseJavaScript, type SyntaxNode } from "./syntax-tree.js";

/** Where a name is only read, by the kind of node that holds it. */
const READ_AS: Partial<Record<SyntaxNode["type"], string[]>> = {
  CallExpression: ["callee", "arguments"],
  NewExpression: ["arguments"],
  MemberExpression: ["object"],
  BinaryExpression: ["left", "right"],
  TemplateLiteral: ["expressions"],
  VariableDeclarator: ["init"],
  ReturnStatement: ["argument"],
};

const holds = (parent: SyntaxNode, fields: string[], node: SyntaxNode) =>
  Object.entries(parent).some(([field, value]) => fields.includes(field) && [value].flat().includes(node));

/** Whether a module only ever reads a name. Any other use may define it, or ask whether it exists. */
export function isOnlyRead(source: string, name: string): boolean {
  const program = parseJavaScript(source, ["module"]);
  const queue: SyntaxNode[] = program ? [program] : [];
  let isRead = false;
  for (const parent of queue) {
    for (const node of childrenOf(parent)) {
      queue.push(node);
      if (node.type !== "Identifier" || node.name !== name) continue;
      if (!holds(parent, READ_AS[parent.type] ?? [], node)) return false;
      isRead = true;
    }
  }
  return isRead;
}
