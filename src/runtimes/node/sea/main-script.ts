import type { Compiled } from "../compile/compile.js";
import { commonJsPrelude } from "../compile/prelude.js";
import { scanJavaScript } from "../imports/scanner.js";
import { literalText, parseJavaScript, type SyntaxNode } from "../imports/syntax-tree.js";

function asDynamicImport(node: SyntaxNode & { type: "ImportDeclaration" }): string {
  const attributes = node.attributes.length > 0 ? ', { with: { type: "json" } }' : "";
  const load = `await import(${JSON.stringify(literalText(node.source))}${attributes})`;
  const bindings = node.specifiers.map((specifier) => {
    if (specifier.type === "ImportNamespaceSpecifier") return `var ${specifier.local.name} = ${load};`;
    const imported = specifier.type === "ImportSpecifier" ? specifier.imported : undefined;
    const name = imported?.type === "Identifier" ? imported.name : (literalText(imported) ?? "default");
    return `var ${specifier.local.name} = (${load})[${JSON.stringify(name)}];`;
  });
  return bindings.join(" ") || `${load};`;
}

/** A single executable runs CommonJS only, so a linked ES module becomes the body of an async function. */
function asCommonJs(code: string): string {
  const bytes = Buffer.from(code);
  const [imports, rest] = [[] as string[], [] as string[]];
  let from = 0;
  for (const {
    range: [start],
  } of scanJavaScript(bytes).moduleSyntax) {
    // esbuild ends each such statement with a semicolon and a line.
    const end = bytes.indexOf(";\n", start) + 1;
    const [node] = parseJavaScript(bytes.toString("utf8", start, end).replace(/^export[^]*/, ""))?.body ?? [];
    if (node?.type === "ImportDeclaration") imports.push(asDynamicImport(node));
    rest.push(bytes.toString("utf8", from, start));
    from = end;
  }
  return `(async () => {\n"use strict";\n${imports.join("\n")}\n${rest.join("")}${bytes.toString("utf8", from)}\n})();`;
}

/**
 * The script inside the executable, which lies two folders below the bundle's root.
 * Its own `require` loads built-ins only, so the server is run as an ordinary module at the place that its file had.
 */
export function mainScript({ code, format, isStrict, output }: Compiled): string {
  const source =
    code === undefined ? undefined : commonJsPrelude(isStrict) + (format === "esm" ? asCommonJs(code) : code);
  return `const Module = require("node:module"), path = require("node:path");
const root = path.join(path.dirname(process.execPath), "..", ".."), entry = path.join(root, ${JSON.stringify(output)});
const source = ${JSON.stringify(source)};
function run(text, filename) {
  const main = (process.mainModule = new Module("."));
  main.filename = filename;
  main.paths = Module._nodeModulePaths(path.dirname(filename));
  main._compile(text, filename);
}
// A server that spawns process.execPath starts this same executable, and means Node.
const isChild = process.env.MCPB_SEA_PARENT === process.execPath;
process.env.MCPB_SEA_PARENT = process.execPath;
const words = process.argv.slice(2), at = words.findIndex((word) => !word.startsWith("-"));
const isScript = (word) => /\\.[cm]?js$/.test(word) && (isChild || process.send || path.resolve(word).startsWith(root + path.sep));
const flag = isChild ? words[at === -1 ? 0 : at - 1] : undefined;
if (/^(-v|--version)$/.test(flag)) {
  console.log(process.version);
} else if (/^(-[ep]|--eval|--print)$/.test(flag)) {
  process.argv.splice(1, at + 2);
  run(/p/.test(flag) ? "console.log(eval(" + JSON.stringify(words[at]) + "))" : words[at], path.resolve("[eval]"));
} else {
  const script = at !== -1 && (at === 0 || isChild) && isScript(words[at]) ? path.resolve(words[at]) : undefined;
  process.argv.splice(1, script ? at + 2 : 1, script ?? entry);
  if (source === undefined || process.argv[1] !== entry) Module.runMain();
  else run(source, entry);
}
`;
}
