import { posix } from "node:path";
import { build, transform, type Message, type Plugin } from "esbuild";
import { asList, asObject } from "../../../support/json.js";
import type { Unresolved } from "../imports/resolver.js";
import { ownerOf, type Source, type Sources } from "./sources.js";

export interface LinkOptions {
  entry: string;
  /** Where the result will lie in the bundle. */
  output: string;
  format: "esm" | "cjs";
  /** Packages that stay on disk, and are loaded from there. */
  external: ReadonlySet<string>;
  keepNames?: boolean;
}

export interface Linked {
  /** It expects `require` and `__mcpb_locate` to be defined before it. */
  code: string;
  inlined: Map<string, Source>;
  /** For each inlined file, the files that it imports, inlined or not. */
  imports: Map<string, Set<string>>;
  unresolved: { importer: string; specifier: string; resolution: Unresolved }[];
  errors: { file: string | undefined; message: Message }[];
}

const NAMESPACE = "bundle";
/** esbuild gives an importer Node's rules for default imports only if its name ends like this. */
const AS_MODULE = "?.mjs";
const fileOf = (path: string) => path.replace(`${NAMESPACE}:`, "").replace(AS_MODULE, "");

/** Defines `__mcpb_locate`, which gives an inlined file the place that it had before. */
export function locator(outputFolder: string): string {
  return `function __mcpb_locate(file, main) {
  const path = require("node:path"), filename = path.join(${outputFolder}, file);
  return { filename, dirname: path.dirname(filename), url: require("node:url").pathToFileURL(filename).href, main };
}\n`;
}

async function relocated({ code }: Source, place: string, isEntry: boolean): Promise<string> {
  const define = {
    "import.meta": "__mcpb_here",
    __dirname: "__mcpb_here.dirname",
    __filename: "__mcpb_here.filename",
  };
  const defined = (await transform(code, { define })).code;
  const declaration = `var __mcpb_here = __mcpb_locate(${JSON.stringify(place)}, ${isEntry});`;
  return defined.replace(/^(#!.*\n)?("use strict";)?/, (start) => start + declaration);
}

/** Runs esbuild once over the bundle's own files, so that neither the disk nor the project's place affects the result. */
export async function link(
  sources: Sources,
  { entry, output, format, external, keepNames }: LinkOptions,
): Promise<Linked> {
  const linked: Linked = { code: "", inlined: new Map(), imports: new Map(), unresolved: [], errors: [] };
  const fromOutput = (file: string) =>
    `./${posix.relative(posix.dirname(output), file)}`.replace("./../", "../");
  const inlined = (file: string) => ({
    namespace: NAMESPACE,
    path: sources.isModule(file) ? file + AS_MODULE : file,
  });

  const plugin: Plugin = {
    name: "mcpb",
    setup(hooks) {
      hooks.onResolve({ filter: /.*/ }, ({ path: specifier, importer: path, kind }) => {
        if (kind === "entry-point") return inlined(entry);
        const importer = fileOf(path);
        const isRequire = kind.startsWith("require");
        const resolution = sources.resolve(specifier, importer, isRequire ? "require" : "import");
        if (resolution.found !== "file") {
          if (
            resolution.found !== "elsewhere" &&
            resolution.found !== "absolute" &&
            kind === "import-statement"
          )
            linked.unresolved.push({ importer, specifier, resolution });
          // It fails at run time just as it would have, which the importer may well expect.
          return {
            external: true,
            path: resolution.found === "no-file" ? fromOutput(resolution.path) : specifier,
          };
        }
        const file = resolution.path;
        linked.imports.set(importer, (linked.imports.get(importer) ?? new Set<string>()).add(file));
        if (!external.has(ownerOf(file)) && !file.endsWith(".node")) return inlined(file);
        return {
          external: true,
          path: isRequire ? fromOutput(file) : fromOutput(file).replace(/[%#?]/g, encodeURIComponent),
        };
      });
      hooks.onLoad({ filter: /.*/, namespace: NAMESPACE }, async ({ path }) => {
        const file = fileOf(path);
        const source = await sources.load(file);
        linked.inlined.set(file, source);
        const place = fromOutput(file === entry ? output : file);
        return {
          loader: source.loader,
          contents: source.knowsItsPlace ? await relocated(source, place, file === entry) : source.code,
        };
      });
    },
  };

  try {
    const { outputFiles } = await build({
      entryPoints: ["entry"],
      bundle: true,
      write: false,
      platform: "node",
      format,
      keepNames,
      legalComments: "eof",
      logLevel: "silent",
      plugins: [plugin],
    });
    linked.code = outputFiles[0]?.text.replace(/^#!.*\n/, "") ?? "";
  } catch (error) {
    sources.control.signal?.throwIfAborted();
    const messages = asList(asObject(error).errors) as Message[];
    if (messages.length === 0) throw error;
    // An error from compiling TypeScript is wrapped in one about the import that led to it.
    const inner = messages.flatMap(
      (message) => (asList(asObject(message.detail).errors) as Message[])[0] ?? message,
    );
    linked.errors = inner.map((message) => ({
      message,
      file: message.location ? fileOf(message.location.file) : undefined,
    }));
  }
  return linked;
}
