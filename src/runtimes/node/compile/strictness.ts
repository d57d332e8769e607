import { childrenOf, isNamed, parseJavaScript, type SyntaxNode } from "../imports/syntax-tree.js";

const IS_STRICT = /^\s*(["'])use strict\1|^(import|export)\s/m;
const GIVEN_BY_NODE = new Set(["exports", "module", "require"]);

/** The nodes in which a node declares names. */
function declarations(node: SyntaxNode): (SyntaxNode | null | undefined)[] {
  return [
    "id" in node ? node.id : undefined,
    "param" in node ? node.param : undefined,
    ...("params" in node ? node.params : []),
  ];
}

function descendants(roots: SyntaxNode[]): SyntaxNode[] {
  const all = [...roots];
  for (const node of all) for (const child of childrenOf(node)) all.push(child);
  return all;
}

/** Whether CommonJS code would throw inside an ES module, where everything is strict. */
export function needsSloppyMode(source: string): boolean {
  const program = IS_STRICT.test(source) ? undefined : parseJavaScript(source, ["script"]);
  const nodes = descendants(program ? [program] : []);
  const declaring = descendants(nodes.flatMap(declarations).flatMap((node) => node ?? []));
  const declared = new Set(declaring.flatMap((node) => (node.type === "Identifier" ? node.name : [])));
  return nodes.some((node) => {
    if (node.type === "MemberExpression")
      return isNamed(node.object, "arguments") && isNamed(node.property, "callee");
    const target =
      "left" in node && /^(AssignmentExpression|For(In|Of)Statement)$/.test(node.type)
        ? node.left
        : undefined;
    return (
      target?.type === "Identifier" &&
      !declared.has(target.name) &&
      !GIVEN_BY_NODE.has(target.name) &&
      !(target.name in globalThis)
    );
  });
}
