import type { Rule } from "../../../bundle/rule.js";
import { diagnostic } from "../../../diagnostics/diagnostic.js";
import { launches } from "../../../manifest/launch.js";
import { launchFiles } from "../../../manifest/launch-files.js";
import { spanIn } from "../../../manifest/locate.js";
import { evidentSecrets } from "../../../manifest/secrets.js";
import { quote } from "../../../support/words.js";
import { Resolver } from "../imports/resolver.js";
import { brokenImports } from "../imports/trace.js";
import { splitSpecifier } from "../package-json.js";
import { whyUnresolved } from "../why-missing.js";

const CUSTOM_RESOLUTION =
  /^(-r|-C|--(require|import|loader|conditions|experimental-(loader|specifier-resolution)))(=|$)/;
/** Longer lines are minified code, of which an excerpt tells nothing and could show a secret. */
const LONGEST_EXCERPT = 140;

/** Hosts never install packages, so all that the server loads at start must ship. */
export const importsShip: Rule = function* ({ manifest, bundle }) {
  const resolver = new Resolver(bundle);
  const used = launches(manifest).filter(({ platforms }) => platforms.length > 0);
  const scripts = used
    .flatMap(launchFiles)
    .filter(({ runner, role, path }) => runner === "node" || (role === "command" && /\.[cm]?js$/.test(path)));
  const entries = new Set(scripts.flatMap(({ path }) => resolver.requirable(path) ?? []));
  const { broken, absent, hooked } = brokenImports(bundle, resolver, [...entries]);
  const redirected = used.some((launch) => {
    const options = [...launch.args.map(({ text }) => text), ...(launch.env.NODE_OPTIONS ?? "").split(" ")];
    return "NODE_PATH" in launch.env || options.some((option) => CUSTOM_RESOLUTION.test(option));
  });
  for (const { importer, name } of absent) {
    // It may be loaded lazily, but it is a dependency of the author's own code, and their own rule removes it.
    const omitted = importer.includes("node_modules/")
      ? undefined
      : bundle.omissionOf(`node_modules/${name}`)?.cause;
    if (
      omitted?.kind !== "ignore-rule" ||
      broken.some(({ specifier }) => splitSpecifier(specifier).name === name)
    )
      continue;
    const { reason, hint } = whyUnresolved(bundle, { found: "no-package", name }, importer);
    yield diagnostic(
      "import-missing",
      { importer, specifier: quote(name), reason },
      { file: bundle.shown(importer), hint, severity: "warning" },
    );
  }
  for (const site of broken) {
    const { importer, specifier, source, offset } = site;
    const { reason, hint } = whyUnresolved(bundle, site.resolution, importer);
    const { excerpt, ...position } = spanIn(source, offset, specifier.length + 2, evidentSecrets(source));
    const at = {
      file: bundle.shown(importer),
      ...position,
      excerpt: excerpt.text.length < LONGEST_EXCERPT ? excerpt : undefined,
    };
    const severity = hooked || redirected ? "warning" : "error";
    yield diagnostic(
      "import-missing",
      { importer, specifier: quote(specifier), reason },
      { ...at, hint, severity },
    );
  }
};
