import { posix } from "node:path";
import { Bundle } from "../../bundle/bundle.js";
import { launchFor } from "../../manifest/launch.js";
import { pathInBundle } from "../../manifest/launch-files.js";
import { flagValue } from "../../manifest/runners.js";
import type { InstallStep } from "../runtime.js";

/** The pyproject.toml that uv reads when it starts the server. */
export function uvProjectFile(bundle: Bundle): string | undefined {
  const launch = launchFor(bundle.manifest);
  const folder =
    pathInBundle(flagValue(launch, "--project") ?? flagValue(launch, "--directory") ?? ".")?.path ?? ".";
  return [posix.join(folder, "pyproject.toml"), "pyproject.toml"].find((path) => bundle.has(path));
}

/** Claude Desktop is reported to run this for the type uv, without `--locked`. */
export function uvSync(bundle: Bundle): InstallStep | undefined {
  const file = bundle.manifest.server.type === "uv" ? uvProjectFile(bundle) : undefined;
  const ownFolders = { UV_CACHE_DIR: ["cache", "dir"], UV_PYTHON_INSTALL_DIR: ["python", "dir"] };
  return file === undefined
    ? undefined
    : { program: "uv", args: ["sync"], folder: posix.dirname(file), ownFolders };
}
