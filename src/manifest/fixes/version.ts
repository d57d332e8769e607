import { isManifestVersion } from "../schema.js";
import { lowestVersion, PREFERRED_VERSION } from "../versions.js";
import { renameKey, setKey, type Fix } from "./fix.js";

export const versionKey: Fix = function* (manifest) {
  if (!("mcpb_version" in manifest) || "manifest_version" in manifest) return;
  renameKey(manifest, "mcpb_version", "manifest_version");
  yield "renamed mcpb_version to manifest_version";
};

export const manifestVersion: Fix = function* (manifest) {
  const written = [manifest.manifest_version, manifest.dxt_version].filter(
    (version) => version !== undefined,
  );
  const known = written
    .map((version) => (typeof version === "number" ? String(version) : version))
    .find(isManifestVersion);
  const version = lowestVersion(manifest, known ?? PREFERRED_VERSION);
  if (written.length > 0 && written.every((old) => old === version)) return;

  if ("manifest_version" in manifest) delete manifest.dxt_version;
  else if ("dxt_version" in manifest) renameKey(manifest, "dxt_version", "manifest_version");
  else {
    const rest = Object.entries(manifest).filter(([key]) => key !== "$schema");
    for (const [key] of rest) delete manifest[key];
    for (const [key, value] of [["manifest_version", version], ...rest] as const)
      setKey(manifest, key, value);
  }
  manifest.manifest_version = version;
  yield `set manifest_version to ${version}`;
};
