import { launches } from "../../manifest/launch.js";
import { pathInBundle } from "../../manifest/launch-files.js";
import type { Manifest } from "../../manifest/types.js";

/** To build the project, uv reads the README that pyproject.toml names. */
const FOR_UV = ["pyproject.toml", "uv.lock", ".python-version", "README.md"];

/** The folders that hold its dependencies, or the files from which uv installs them. mpak puts deps/ on the path by itself. */
export function neededPythonFiles(manifest: Manifest): string[] {
  const { type } = manifest.server;
  if (type !== "python") return type === "uv" ? FOR_UV : [];
  const searched = launches(manifest).flatMap(({ env }) => env.PYTHONPATH?.split(/[;:]/) ?? []);
  return ["deps", ...searched.flatMap((folder) => pathInBundle(folder)?.path ?? [])];
}
