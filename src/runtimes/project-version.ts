import { posix } from "node:path";
import type { Bundle } from "../bundle/bundle.js";
import { pathInBundle } from "../manifest/launch-files.js";
import { ancestors } from "../support/files.js";
import { asText } from "../support/json.js";
import { parsePackageJsonLoosely } from "./node/package-json.js";
import { parseToml, pyprojectVersion } from "./python/pyproject.js";

function versionIn(file: string, bytes: Buffer): string | undefined {
  if (file.endsWith(".json")) return asText(parsePackageJsonLoosely(bytes)?.version);
  try {
    return pyprojectVersion(parseToml(bytes, file));
  } catch {
    return undefined;
  }
}

/** The version in the package.json or pyproject.toml that is nearest above the entry point. */
export function projectVersion(bundle: Bundle): { version: string; file: string } | undefined {
  const { type, entry_point } = bundle.manifest.server;
  const entry = (pathInBundle(entry_point)?.path ?? "").replace(/node_modules\/.*/, "x");
  const names = type === "python" || type === "uv" ? ["pyproject.toml"] : ["package.json", "pyproject.toml"];
  for (const folder of ancestors(posix.dirname(entry), posix)) {
    for (const file of names.map((name) => posix.join(folder, name))) {
      const bytes = bundle.read(file);
      const version = bytes && versionIn(file, bytes);
      if (version) return { version, file };
    }
  }
  return undefined;
}
