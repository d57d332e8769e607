import { posix } from "node:path";
import picomatch from "picomatch";
import { Bundle } from "../../../bundle/bundle.js";
import { diagnostic, type Finding } from "../../../diagnostics/diagnostic.js";
import { picturesOf } from "../../../manifest/assets.js";
import { MANIFEST_FILE } from "../../../manifest/document.js";
import { launchTexts } from "../../../manifest/launch.js";
import { pathInBundle } from "../../../manifest/launch-files.js";
import { quote } from "../../../support/words.js";
import { dependencyGraph } from "../dependencies/graph.js";
import { nativePackages } from "../native/native-packages.js";
import { packageNameOf } from "../package-json.js";
import { keepNamed, keepPath } from "./mentions.js";
import { isScript, PROJECT } from "./owners.js";
import { Reach } from "./reach.js";

const SETTINGS_FILE =
  /\.(json[c5]?|ya?ml|toml|ini|conf|cfg|html?|pug|ejs|hbs|handlebars|njk|liquid|mustache|eta|sh|cmd|bat|ps1|txt)$|(^|\/)\.[\w-]+rc$/;
const NO_SETTINGS =
  /(^|\/)(package(-lock)?\.json|manifest\.json|server\.json|npm-shrinkwrap\.json|THIRD-PARTY.*|LICEN[CS]E.*)$/;
/** Packages have these names too, but nothing loads one by a file's ending. */
const SETTINGS_ENDINGS = new Set(["", "yaml", "toml", "ini", "json5", "xml", "csv"]);
const LARGEST_SETTINGS = 256 * 1024;

/** A file of settings, a view or the launch command may name a package or a script. */
function followWords(reach: Reach, text: string, file: string): void {
  for (const { 0: word, index: offset } of text.matchAll(/[\w@.][\w@./-]*/g)) {
    const why = { file, offset, what: `names ${word}` };
    const [, inModules] = word.split("node_modules/");
    if (inModules) keepPath(reach, word.slice(word.indexOf("node_modules/")), why);
    keepNamed(reach, inModules ?? word, file, why);
    for (const named of isScript(word) ? reach.owners.filesNamed(PROJECT, posix.basename(word)) : [])
      if (!reach.entries.includes(named)) reach.keep(named, why);
  }
}

function followManifest(reach: Reach): void {
  const { manifest } = reach.bundle;
  const defaults = Object.values(manifest.user_config ?? {}).flatMap((setting) =>
    [setting.default ?? []].flat().map(String),
  );
  const isEntry = (text: string) =>
    reach.entries.includes(reach.resolver.requirable(pathInBundle(text)?.path ?? "") ?? "");
  for (const text of [...[...launchTexts(manifest)].map((each) => each.text), ...defaults].filter(
    (each) => !isEntry(each),
  )) {
    const path = pathInBundle(text.replace(/^[^$]*=/, ""));
    const why = { what: `the manifest names ${text}` };
    if (path && !path.relative && path.path !== ".") keepPath(reach, path.path, why);
    followWords(reach, text, MANIFEST_FILE);
  }
  for (const path of picturesOf(manifest))
    if (reach.bundle.has(path)) reach.keep(path, { what: "the manifest names it" });
}

/** Express loads the view engine that a template's ending names. */
function followEndings(reach: Reach): void {
  for (const file of reach.owners.filesOf(PROJECT).filter((each) => !isScript(each))) {
    const ending = posix.extname(file).slice(1);
    if (!SETTINGS_ENDINGS.has(ending))
      keepNamed(reach, ending, file, { file, what: `may be rendered by ${ending}` });
  }
}

/** What `--keep` names. It gives the items that match nothing. */
function followKept(reach: Reach, kept: readonly string[]): string[] {
  const why = { what: "--keep names it" };
  return kept.filter((item) => {
    const packages = reach.owners.all.filter(
      (owner) => owner !== PROJECT && picomatch.isMatch(packageNameOf(owner), item),
    );
    const closure = dependencyGraph(
      reach.resolver.tree,
      packages.map((folder) => ({ folder, pruned: true })),
    ).edges.keys();
    for (const owner of closure) reach.keepWhole(owner, { ...why, isImplied: !packages.includes(owner) });
    const glob = posix.normalize(item.replaceAll("\\", "/")).replace(/\/$/, "");
    const matches = picomatch([glob, `${glob}/**`], { dot: true });
    const files = reach.bundle.entries.filter(({ path }) => path === glob || matches(path));
    for (const { path } of files) reach.keep(path, why);
    return packages.length + files.length === 0;
  });
}

/** A package with native code finds it in ways of its own. */
function followNative(reach: Reach): void {
  const natives = nativePackages(reach.bundle).filter(
    ({ owner, files, variants }) => owner && files.length + variants.length > 0,
  );
  for (let before = -1; before < reach.whole.size; reach.settle()) {
    before = reach.whole.size;
    for (const { folder, variants } of natives.filter((each) =>
      reach.owners.filesOf(each.folder).some((file) => reach.files.has(file)),
    )) {
      const why = { what: "it has a native addon or program" };
      reach.keepWhole(folder, why);
      const roots = variants.flatMap((variant) =>
        variant.folder ? { folder: variant.folder, pruned: true } : [],
      );
      for (const owner of dependencyGraph(reach.resolver.tree, roots).edges.keys())
        reach.keepWhole(owner, { ...why, isImplied: true });
    }
  }
}

export function analyse(
  bundle: Bundle,
  entries: string[],
  kept: readonly string[],
): { reach: Reach; findings: Finding[] } {
  const reach = new Reach(bundle, entries).settle();
  const unmatched = followKept(reach, kept);
  followManifest(reach);
  followEndings(reach);
  for (const file of reach.owners
    .filesOf(PROJECT)
    .filter((each) => SETTINGS_FILE.test(each) && !NO_SETTINGS.test(each))) {
    const { content } = bundle.get(file) ?? {};
    if (content && content.size <= LARGEST_SETTINGS)
      followWords(reach, content.read().toString("latin1"), file);
  }
  followNative(reach.settle());
  return { reach, findings: unmatched.map((item) => diagnostic("keep-unmatched", { item: quote(item) })) };
}
