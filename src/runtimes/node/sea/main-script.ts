import type { Compiled } from "../compile/compile.js";
import { locator } from "../compile/link.js";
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
  const body = parseJavaScript(code)?.body;
  if (!body) throw new Error("the compiled server cannot be parsed");
  const imports = body.flatMap((node) => (node.type === "ImportDeclaration" ? asDynamicImport(node) : []));
  const rest = body
    .filter(({ type }) => !/^(Import|Export)\w*Declaration$/.test(type))
    .map(({ start, end }) => code.slice(start, end));
  return `(async () => {\n"use strict";\n${[...imports, ...rest].join("\n")}\n})();`;
}

/**
 * The script inside the executable, which lies two folders below the bundle's root.
 * Its own `require` loads built-ins only, so the server is run as an ordinary module at the place that its file had.
 */
export function mainScript({ code, format, output }: Compiled): string {
  const source =
    code === undefined ? undefined : locator("__dirname") + (format === "esm" ? asCommonJs(code) : code);
  return `const Module = require("node:module"), path = require("node:path");
const entry = path.join(path.dirname(process.execPath), "..", "..", ${JSON.stringify(output)});
const source = ${JSON.stringify(source)};
// child_process.fork starts this same executable, with the script to run as its first argument.
const isFork = process.send && /\\.[cm]?js$/.test(process.argv[2] ?? "");
process.argv.splice(1, 1, ...(isFork ? [] : [entry]));
if (isFork || source === undefined) {
  Module.runMain();
} else {
  const main = (process.mainModule = new Module("."));
  main.filename = entry;
  main.paths = Module._nodeModulePaths(path.dirname(entry));
  main._compile(source, entry);
}
`;
}
