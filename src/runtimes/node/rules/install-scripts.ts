import { posix } from "node:path";
import { Bundle } from "../../../bundle/bundle.js";
import type { Rule } from "../../../bundle/rule.js";
import { diagnostic } from "../../../diagnostics/diagnostic.js";
import { moduleGraphOf } from "../imports/module-graph.js";
import { nativePackages, type NativePackage } from "../native/native-packages.js";
import { needFor } from "../native/need.js";
import { installScriptOf } from "../package-json.js";

const BUILDS = /\b(node-gyp(?!-build)|node-pre-gyp|prebuild-install|cmake-js|neon build|cargo)\b/;

/** What the script would have done, if that is to make native code. */
function actionOf(bundle: Bundle, { folder, packageJson }: NativePackage): string | undefined {
  const script = installScriptOf(packageJson) ?? "";
  if (BUILDS.test(script) || bundle.has(`${folder}/binding.gyp`)) return "build or fetch";
  const file = /\bnode (?:--\S+ )*([\w./-]+)/.exec(script)?.[1];
  const source =
    (file &&
      bundle.read(moduleGraphOf(bundle).resolver.requirable(posix.join(folder, file)) ?? "")?.toString()) ||
    "";
  const fetches = [
    /platform/,
    /\barch\b/,
    /download/i,
    /chmod|extract|unzip|gunzip|createWriteStream|\bbin(ary|Path)?\b/i,
  ].every((look) => look.test(source));
  return fetches ? "download" : undefined;
}

/** pnpm, Yarn 4 and Bun run no install script unless they are told to, and nor does `--ignore-scripts`. */
export const installScriptsRan: Rule = function* ({ bundle }) {
  for (const native of nativePackages(bundle)) {
    const { owner, name, folder, files, variants } = native;
    const action =
      owner && files.length === 0 && variants.length === 0 ? actionOf(bundle, native) : undefined;
    const wasPruned = () =>
      bundle.leftOut.some(
        ({ path, cause }) => cause.kind === "other-platform" && path.startsWith(`${folder}/`),
      );
    if (!action || wasPruned() || needFor(bundle, native) === "none") continue;
    const hint = `run it with \`npm rebuild ${name}\` or \`pnpm approve-builds\`, which serves this machine alone; or use a package with prebuilt binaries`;
    yield diagnostic(
      "install-script-not-run",
      { name, action },
      { file: bundle.shown(`${folder}/package.json`), hint },
    );
  }
};
