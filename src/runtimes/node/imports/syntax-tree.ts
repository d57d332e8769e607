import type * as Acorn from "acorn";
import { requireLazily } from "../../../support/own-package.js";

export type SyntaxNode = Acorn.AnyNode;

/** Parses JavaScript of either module kind. It is undefined for anything else. */
export function parseJavaScript(
  source: string,
  kinds: ("module" | "script")[] = ["module", "script"],
): Acorn.Program | undefined {
  const { parse } = requireLazily<typeof Acorn>("acorn");
  for (const sourceType of kinds) {
    try {
      return parse(source, {
        sourceType,
        ecmaVersion: "latest",
        allowHashBang: true,
        allowReturnOutsideFunction: true,
      });
    } catch {
      // Old CommonJS code may not be strict, so it gets a second try.
    }
  }
  return undefined;
}

export function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const values: unknown[] = Object.values(node).flat();
  return values.filter(
    (value): value is SyntaxNode => typeof value === "object" && value !== null && "type" in value,
  );
}

/** The text of a string literal, or of a template without values. */
export function literalText(node: SyntaxNode | null | undefined): string | undefined {
  if (node?.type === "TemplateLiteral" && node.expressions.length === 0)
    return node.quasis[0]?.value.cooked ?? undefined;
  return node?.type === "Literal" && typeof node.value === "string" ? node.value : undefined;
}

export const isNamed = (node: SyntaxNode | null | undefined, name: string) =>
  node?.type === "Identifier" && node.name === name;

/** Why the parser refuses a text. Undefined if it does not, or if it only ran out of stack. */
export function parserFault(
  source: string,
  kind: "module" | "script",
): { problem: string; position: number } | undefined {
  const { parse } = requireLazily<typeof Acorn>("acorn");
  try {
    parse(source, { sourceType: kind === "module" ? kind : "commonjs", ecmaVersion: "latest" });
    return undefined;
  } catch (error) {
    if (!(error instanceof SyntaxError) || !("pos" in error) || error.message.includes("stack space"))
      return undefined;
    return {
      problem: error.message
        .replace(/ \(\d+:\d+\)$/, "")
        .replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase()),
      position: Number(error.pos),
    };
  }
}
