/** Defines the two helpers that linked code may call. `outputFolder` is code that gives the compiled file's folder. */
export function helpers(outputFolder: string): string {
  return `function __mcpb_locate(file, main) {
  const path = __mcpb_require("node:path"), filename = path.join(${outputFolder}, file);
  return { filename, dirname: path.dirname(filename), url: __mcpb_require("node:url").pathToFileURL(filename).href, main };
}
function __mcpb_sloppy(module, file, links, source) {
  const { filename, dirname } = __mcpb_locate(file, false);
  const load = Object.assign((name) => (Object.hasOwn(links, name) ? links[name]() : __mcpb_require(name)), { main: __mcpb_require.main });
  const run = __mcpb_require("node:vm").compileFunction(source, ["exports", "require", "module", "__filename", "__dirname"], { filename });
  run.call(module.exports, module.exports, load, module, filename, dirname);
}
`;
}

/** What comes before the linked code, in a file of its own. */
export function prelude(format: "esm" | "cjs", isStrict: boolean): string {
  return format === "esm"
    ? `import { createRequire as __mcpb_createRequire } from "node:module";
const require = __mcpb_createRequire(import.meta.url), __mcpb_require = require;
${helpers('require("node:url").fileURLToPath(new URL(".", import.meta.url))')}`
    : commonJsPrelude(isStrict);
}

export const commonJsPrelude = (isStrict: boolean) =>
  `${isStrict ? '"use strict";\n' : ""}const __mcpb_require = require;\n${helpers("__dirname")}`;
