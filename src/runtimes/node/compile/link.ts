import { isBuiltin } from "node:module";
import { posix } from "node:path";
import {
  build,
  transform,
  type Message,
  type OnResolveArgs,
  type OnResolveResult,
  type Plugin,
} from "esbuild";
import { asList, asObject } from "../../../support/json.js";
import { scanJavaScript } from "../imports/scanner.js";
import { Reach, type Edge, type Why } from "../reach/reach.js";
import type { Split } from "./plan.js";

export interface Linked {
  /** It expects the prelude before it. */
  code: string;
  /** Files that esbuild refused. */
  refused: Map<string, Why>;
}

const NAMESPACE = "bundle";
/** A CommonJS file on disk is imported through a module of this namespace, so that it runs at its turn and no sooner. */
const IN_TURN = "in-turn";
/** esbuild gives an importer Node's rules for default imports only if its name ends like this. */
const AS_MODULE = "?.mjs";
const fileOf = (path: string) => path.replace(`${NAMESPACE}:`, "").replace(AS_MODULE, "");
const NAMING_HELPER =
  /^var __name = \(target, value\) => __defProp\(target, "name", \{ value, configurable: true \}\);$/m;
const NAMING_INLINE = '((f, value) => Object.defineProperty(f, "name", { value, configurable: true }))';

/** esbuild keeps names by calls of a helper. Written out, they also work where a function's source is sent to run. */
function withSelfContainedNames(output: Buffer): string {
  if (!NAMING_HELPER.test(output.toString("latin1", 0, 8192))) return output.toString();
  const parts: string[] = [];
  let from = 0;
  for (const { offset, role } of scanJavaScript(output, new Set(["__name"])).uses) {
    if (role !== "call") continue;
    parts.push(output.toString("utf8", from, offset), NAMING_INLINE);
    from = offset + "__name".length;
  }
  return parts.join("") + output.toString("utf8", from);
}

async function relocated(code: string, place: string, isEntry: boolean): Promise<string> {
  const define = {
    "import.meta": "__mcpb_here",
    __dirname: "__mcpb_here.dirname",
    __filename: "__mcpb_here.filename",
  };
  const defined = (await transform(code, { define, keepNames: true, logLevel: "silent" })).code;
  const declaration = `var __mcpb_here = __mcpb_locate(${JSON.stringify(place)}, ${isEntry});`;
  return defined.replace(/^(#!.*\n)?("use strict";)?/, (start) => start + declaration);
}

/** Strict code cannot hold sloppy code. So that travels as text, unchanged, with a link for each of its imports. */
function asSloppyText(code: string, place: string, edges: Edge[]): string {
  const specifiers = new Set(
    edges.filter(({ targets }) => targets.length > 0).map(({ specifier }) => JSON.stringify(specifier)),
  );
  const links = [...specifiers].map((specifier) => `${specifier}: () => require(${specifier})`);
  return `__mcpb_sloppy(module, ${JSON.stringify(place)}, { ${links.join(", ")} }, ${JSON.stringify(code.replace(/^#!/, "//"))});`;
}

/** Runs esbuild once over the bundle's own files, so that neither the disk nor the project's place affects the result. */
export async function link(
  reach: Reach,
  { inlined, runFirst }: Split,
  entry: string,
  output: string,
): Promise<Linked> {
  const factsFor = (file: string) => reach.modules.get(file)?.facts;
  const { isModule, isSloppy: isSloppyOutput } = factsFor(entry) ?? {};
  const fromOutput = (file: string) =>
    `./${posix.relative(posix.dirname(output), file)}`.replace("./../", "../");
  const asUrl = (file: string) => fromOutput(file).replace(/[%#?]/g, encodeURIComponent);
  const inside = (file: string) => ({
    namespace: NAMESPACE,
    path: factsFor(file)?.isModule ? file + AS_MODULE : file,
  });
  const refused = new Map<string, Why>();

  const resolve = ({ path: specifier, importer, namespace, kind }: OnResolveArgs): OnResolveResult => {
    if (kind === "entry-point") return inside(entry);
    const own = kind.startsWith("require") ? "require" : "import";
    const edges = namespace === IN_TURN ? [] : reach.modules.get(fileOf(importer))?.edges;
    const [target] = edges?.find((edge) => edge.specifier === specifier && edge.kind === own)?.targets ?? [];
    if (target === undefined) {
      if (
        namespace !== IN_TURN &&
        !isBuiltin(specifier) &&
        !edges?.some((edge) => edge.specifier === specifier)
      )
        refused.set(fileOf(importer), {
          file: fileOf(importer),
          what: `loads ${specifier} in a way that a compiler cannot keep`,
        });
      // It fails at run time just as it would have, which the importer may well expect.
      const isOwnFile = namespace !== IN_TURN && specifier.startsWith(".");
      return {
        external: true,
        path: isOwnFile ? fromOutput(posix.join(posix.dirname(fileOf(importer)), specifier)) : specifier,
      };
    }
    if (inlined.has(target)) return inside(target);
    const waitsItsTurn =
      kind === "import-statement" && !factsFor(target)?.isModule && !runFirst.includes(target);
    return waitsItsTurn
      ? { namespace: IN_TURN, path: target }
      : { external: true, path: own === "require" ? fromOutput(target) : asUrl(target) };
  };

  const contentsOf = async (file: string): Promise<string> => {
    const code =
      reach.bundle
        .get(file)
        ?.content.read()
        .toString()
        .replace(/^\ufeff/, "") ?? "";
    const { facts, edges = [] } = reach.modules.get(file) ?? {};
    const place = fromOutput(file === entry ? output : file);
    if (facts?.isSloppy && !isSloppyOutput) return asSloppyText(code, place, edges);
    const own = facts?.place ? await relocated(code, place, file === entry) : code;
    // A module without `import` or `export` would be taken for CommonJS.
    return facts?.isModule ? `${own}\n;export {};` : own;
  };

  const plugin: Plugin = {
    name: "mcpb",
    setup(hooks) {
      hooks.onResolve({ filter: /.*/ }, resolve);
      hooks.onLoad({ filter: /.*/, namespace: IN_TURN }, ({ path }) => ({
        contents: `module.exports = require(${JSON.stringify(fromOutput(path))});`,
      }));
      hooks.onLoad({ filter: /.*/, namespace: NAMESPACE }, async ({ path }) => {
        const file = fileOf(path);
        const contents = await contentsOf(file).catch(
          () => (refused.set(file, { file, what: "has syntax that esbuild cannot read" }), ""),
        );
        return { loader: file.endsWith(".json") ? "json" : "js", contents };
      });
    },
  };

  try {
    const { outputFiles } = await build({
      entryPoints: ["entry"],
      bundle: true,
      write: false,
      platform: "node",
      format: isModule ? "esm" : "cjs",
      keepNames: true,
      // A call that is marked as pure may not be.
      ignoreAnnotations: true,
      charset: "utf8",
      legalComments: "eof",
      logLevel: "silent",
      plugins: [plugin],
    });
    const { contents = new Uint8Array() } = outputFiles[0] ?? {};
    const code = withSelfContainedNames(
      Buffer.from(contents.buffer, contents.byteOffset, contents.length),
    ).replace(/^#!.*\n/, "");
    return {
      code: runFirst.map((file) => `import ${JSON.stringify(asUrl(file))};\n`).join("") + code,
      refused,
    };
  } catch (error) {
    const messages = asList(asObject(error).errors) as Message[];
    if (messages.length === 0) throw error;
    for (const { location, text } of messages) {
      const file = [fileOf(location?.file ?? "")].find((each) => inlined.has(each)) ?? entry;
      refused.set(file, { file, what: `cannot be compiled (${text})` });
    }
    return { code: "", refused };
  }
}
