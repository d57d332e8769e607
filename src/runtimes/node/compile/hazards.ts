import { isBuiltin } from "node:module";
import {
  childrenOf,
  isNamed,
  literalText,
  parseJavaScript,
  type SyntaxNode,
} from "../imports/syntax-tree.js";

/** What a file does that inlining would change. */
export interface Hazards {
  /** It asks where it lies, most likely to read a file. */
  knowsItsPlace: boolean;
  /** It relies on not being in strict mode. */
  isSloppy?: boolean;
  /** It runs files that no import names: in this thread ("module"), or in another thread or process. */
  loads?: { where: "module" | "elsewhere"; how: string; isComputed?: boolean };
}

const WORTH_PARSING =
  /__dirname|__filename|import\.meta|createRequire|module\.(parent|require|paths|filename)|\bimport\s*\(|\brequire\b(?!\(["'][^"'\n]*["']\))|\bWorker\b|\bfork\(|\beval\(/;
const COMPUTED = "loads modules by a computed name";

const isCreateRequire = (node: SyntaxNode | null | undefined, source: string) =>
  node?.type === "CallExpression" &&
  /createRequire\w*\)?$/.test(
    source.slice(Math.max(node.callee.start, node.callee.end - 40), node.callee.end),
  );

/** Whether an identifier is a use of a variable, rather than a property's name or a declaration. */
function isReference(node: SyntaxNode, parent: SyntaxNode): boolean {
  if (parent.type === "MemberExpression") return parent.object === node || parent.computed;
  if ("key" in parent && parent.key === node) return parent.type === "Property" && parent.shorthand;
  return (
    !("id" in parent && parent.id === node) &&
    !("params" in parent && (parent.params as SyntaxNode[]).includes(node))
  );
}

class Scan {
  private readonly pairs: [node: SyntaxNode, parent: SyntaxNode][];
  /** What each variable is set to, or iterates over. Scopes are ignored, which can only make us more careful. */
  private readonly origins = new Map<string, SyntaxNode[]>();

  constructor(
    program: SyntaxNode,
    private readonly source: string,
  ) {
    this.pairs = [[program, program]];
    for (const [node] of this.pairs) {
      for (const child of childrenOf(node)) this.pairs.push([child, node]);
      const declared =
        node.type === "ForOfStatement" && node.left.type === "VariableDeclaration"
          ? node.left.declarations[0]
          : node;
      const origin =
        node.type === "ForOfStatement"
          ? node.right
          : node.type === "VariableDeclarator"
            ? node.init
            : undefined;
      if (declared?.type !== "VariableDeclarator" || declared.id.type !== "Identifier" || !origin) continue;
      this.origins.set(declared.id.name, [...(this.origins.get(declared.id.name) ?? []), origin]);
    }
  }

  get knowsItsPlace(): boolean {
    return this.pairs.some(
      ([node]) =>
        isNamed(node, "__dirname") ||
        isNamed(node, "__filename") ||
        (node.type === "MetaProperty" && node.meta.name === "import"),
    );
  }

  /** How the file loads modules that a compiler cannot see. */
  hiddenLoad(): string | undefined {
    const ownRequires = new Set(
      [...this.origins]
        .filter(([, nodes]) => nodes.some((node) => isCreateRequire(node, this.source)))
        .map(([name]) => name),
    );
    for (const [node, parent] of this.pairs) {
      if (node.type === "ImportExpression" && literalText(node.source) === undefined) return COMPUTED;
      if (node.type === "MemberExpression" && node.property.type === "Identifier") {
        const { name } = node.property;
        if (isNamed(node.object, "module") && /^(parent|require|paths|filename)$/.test(name))
          return `uses module.${name}`;
        if (node.object.type === "MetaProperty" && name === "resolve") return "looks for modules at run time";
      }
      if (node.type === "CallExpression" && isNamed(node.callee, "eval") && /quire/.test(this.textOf(node)))
        return COMPUTED;

      const isOwn = isCreateRequire(node, this.source)
        ? parent.type !== "VariableDeclarator"
        : node.type === "Identifier" && ownRequires.has(node.name);
      if (!(isOwn || isNamed(node, "require")) || !isReference(node, parent)) continue;
      if (
        parent.type === "UnaryExpression" ||
        (parent.type === "MemberExpression" && isNamed(parent.property, "main"))
      )
        continue;
      if (parent.type !== "CallExpression" || parent.callee !== node) return "looks for modules at run time";
      const [argument] = parent.arguments;
      const specifier = literalText(argument);
      if (
        specifier === undefined
          ? !this.isOwnJson(argument, isOwn)
          : isOwn && !isBuiltin(specifier) && !/^\..*\.json$/.test(specifier)
      ) {
        return specifier === undefined ? COMPUTED : `loads ${specifier} with a require of its own`;
      }
    }
    return undefined;
  }

  /** A computed path to a JSON file, such as the package's own package.json, is data and not code. */
  private isOwnJson(argument: SyntaxNode | undefined, isAnchored: boolean): boolean {
    const seen = new Set(argument ? [argument] : []);
    for (const node of seen) {
      for (const next of node.type === "Identifier" ? (this.origins.get(node.name) ?? []) : childrenOf(node))
        seen.add(next);
    }
    const texts = [...seen].flatMap((node) =>
      node.type === "TemplateElement" ? node.value.raw : (literalText(node) ?? []),
    );
    const isFromHere =
      [...seen].some((node) => isNamed(node, "__dirname") || node.type === "MetaProperty") ||
      (isAnchored && texts.some((text) => text.startsWith(".")));
    return (
      isFromHere &&
      texts.some((text) => text.endsWith(".json")) &&
      !texts.some((text) => /\.([cm]?js|node)$|node_modules/.test(text))
    );
  }

  private textOf({ start, end }: SyntaxNode): string {
    return this.source.slice(start, end);
  }
}

export function findHazards(source: string): Hazards {
  if (!WORTH_PARSING.test(source)) return { knowsItsPlace: false };
  const program = parseJavaScript(source);
  if (!program)
    return { knowsItsPlace: true, loads: { where: "module", how: "has syntax that mcpb cannot read" } };
  const scan = new Scan(program, source);
  const { knowsItsPlace } = scan;
  const how = /\bdlopen\b/.test(source) ? "loads a native addon" : scan.hiddenLoad();
  if (how) return { knowsItsPlace, loads: { where: "module", how, isComputed: how === COMPUTED } };
  if (/worker_threads/.test(source) && /new [\w.]*Worker\w*\(/.test(source))
    return { knowsItsPlace, loads: { where: "elsewhere", how: "starts a worker" } };
  const startsNode =
    /child_process/.test(source) &&
    (/\bfork\(/.test(source) || (knowsItsPlace && /execPath|["'`]node["'` ]/.test(source)));
  return {
    knowsItsPlace,
    loads: startsNode ? { where: "elsewhere", how: "starts another Node process" } : undefined,
  };
}
