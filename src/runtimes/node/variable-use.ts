import { Bundle } from "../../bundle/bundle.js";
import type { VariableUse } from "../runtime.js";
import { moduleGraphOf } from "./imports/module-graph.js";
import { packageFolderOf, packageNameOf } from "./package-json.js";

const READ = /\benv(?:\??\.([A-Za-z_]\w*)|(?:\?\.)?\[\s*["'`](\w+)["'`]\s*\])/g;
/** The environment as a whole: indexed by a variable, listed, or handed on. */
const WHOLE_ENVIRONMENT =
  /\bprocess\w*(?:\.default)?\.env\b(?!\s*(?:\??\.\w|(?:\?\.)?\[\s*["'`]\w+["'`]\s*\]))|\{[^{}]{0,200}\benv\b[^{}]{0,200}\}\s*(?:=\s*(?:process\b|require\(["'](?:node:)?process)|from\s*["'](?:node:)?process)|\bprocess\[/;
const NAMES_TAKEN_APART = /\{[\w\s,:="'./-]{0,2000}\}\s*=\s*process\.env\b/g;
const STARTS_PROGRAMS = /["'](?:node:)?child_process["']/;
/** These touch the whole environment, and read nothing from it by a name of their own making. */
const HARMLESS =
  /^(@modelcontextprotocol\/.*|dotenv|debug|chalk|supports-color|picocolors|commander|zod|express|axios)$/;

function mayReadAnything(source: string): boolean {
  const rest = source.replace(NAMES_TAKEN_APART, (names) => (names.includes("...") ? names : ""));
  return WHOLE_ENVIRONMENT.test(rest) || STARTS_PROGRAMS.test(rest);
}

export function nodeVariableUse(bundle: Bundle): VariableUse | undefined {
  const graph = moduleGraphOf(bundle);
  const modules = [...graph.modules.values()];
  const own = modules.filter(({ isServerCode }) => isServerCode);
  if (own.length === 0) return undefined;
  const sources = own.map(({ bytes }) => bytes.toString("latin1"));
  const librariesMay = () => {
    const imported = [...graph.importers].filter(([, by]) => own.some((module) => by.has(module)));
    const folders = new Set(imported.flatMap(([path]) => packageFolderOf(path) || []));
    return modules.some(({ path, bytes }) => {
      const folder = packageFolderOf(path) ?? "";
      return (
        folders.has(folder) &&
        !HARMLESS.test(packageNameOf(folder)) &&
        mayReadAnything(bytes.toString("latin1"))
      );
    });
  };
  return {
    sources,
    read: READ,
    mayReadOthers: () => graph.isCustomised || sources.some(mayReadAnything) || librariesMay(),
    hasUnseenCode: graph.suspects.size > 0 && own.some((module) => graph.suspects.has(module)),
  };
}
