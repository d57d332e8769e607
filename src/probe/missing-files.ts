import path from "node:path";
import { fileURLToPath } from "node:url";
import type { Bundle } from "../bundle/bundle.js";
import { diagnostic, type Finding } from "../diagnostics/diagnostic.js";
import { pathInBundle } from "../manifest/launch-files.js";
import { splitSpecifier } from "../runtimes/node/package-json.js";
import { whyFileMissing, whyPackageMissing, type Absence } from "../bundle/absence.js";
import { isInside, toPosix } from "../support/files.js";
import type { Installation } from "./installation.js";

const NODE_MODULE =
  /Cannot find (?:module|package) '([^'\n]+)'(?: imported from ([^\n]+)|\s+Require stack:\s+- ([^\n]+))?/g;
const PYTHON_MODULE = /No module named '?([\w.]+)/g;
const FILE =
  /(?:ENOENT: no such file or directory, \w+|No such file or directory:|can't open file) '([^'\n]+)'|^(?:\/bin\/)?\w*sh: (?:\d+: |line \d+: )?(?:cannot open )?(\/[^:\n]+): (?:not found|No such file)/gm;

const last = (pattern: RegExp, text: string) => [...text.matchAll(pattern)].at(-1);
const missing = (name: string, { reason, hint }: Absence) =>
  diagnostic("server-missing-file", { name, reason }, { hint });

function pythonAbsence(bundle: Bundle, module: string): Absence {
  const stem = module.replaceAll(".", "/");
  const omitted = bundle.leftOut.find(({ path: left }) =>
    [stem, `${stem}.py`].some((end) => `/${left}`.endsWith(`/${end}`)),
  );
  if (omitted) return whyFileMissing(bundle, omitted.path);
  return bundle.manifest.server.type === "uv"
    ? {
        reason: "it is not among the dependencies in pyproject.toml",
        hint: "add it with `uv add`; dev dependencies do not count",
      }
    : {
        reason: "it is not in the bundle, and hosts install nothing for the type python",
        hint: "add --vendor to `pack --test` or `sync`, or use the type uv",
      };
}

function fileFinding(named: string, bundle: Bundle, { root, command }: Installation): Finding | undefined {
  const file = path.resolve(command.cwd, named.startsWith("file://") ? fileURLToPath(named) : named);
  const from = (folder: string) => toPosix(path.relative(folder, file));
  if (isInside(root, file)) return missing(from(root), whyFileMissing(bundle, from(root)));
  if (isInside(command.cwd, file)) {
    const name = from(command.cwd);
    const ships =
      bundle.folders.has(name) || bundle.entries.some((entry) => `/${entry.path}`.endsWith(`/${name}`));
    return ships
      ? diagnostic("server-working-directory", { name })
      : missing(name, whyFileMissing(bundle, name));
  }
  return isInside(path.dirname(root), file)
    ? missing(from(root), whyFileMissing(bundle, from(root)))
    : undefined;
}

/** Reads a server's complaint of a missing module or file, and says why the bundle lacks it. */
export function missingFileFinding(
  complaint: string,
  bundle: Bundle,
  installation: Installation,
): Finding | undefined {
  const [, specifier, esmImporter, cjsImporter] = last(NODE_MODULE, complaint) ?? [];
  if (specifier !== undefined) {
    const named = (esmImporter ?? cjsImporter)?.trim();
    const importer =
      named ?? path.join(installation.root, pathInBundle(bundle.manifest.server.entry_point)?.path ?? "");
    if (/^(\.|file:)/.test(specifier) || path.isAbsolute(specifier)) {
      return fileFinding(
        specifier.startsWith(".") ? path.resolve(path.dirname(importer), specifier) : specifier,
        bundle,
        installation,
      );
    }
    const { name, subpath } = splitSpecifier(specifier);
    if (bundle.folders.has(`node_modules/${name}`)) {
      return missing(specifier, whyFileMissing(bundle, path.posix.join("node_modules", name, subpath)));
    }
    return missing(
      name,
      whyPackageMissing(bundle, name, toPosix(path.relative(installation.root, importer))),
    );
  }
  const module = last(PYTHON_MODULE, complaint)?.[1];
  if (module !== undefined) return missing(module, pythonAbsence(bundle, module));
  const [, quoted, bare] = last(FILE, complaint) ?? [];
  const file = quoted ?? bare;
  return file === undefined ? undefined : fileFinding(file, bundle, installation);
}
