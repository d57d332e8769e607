import { looksLikeManifest } from "../manifest/versions.js";
import { asObject, type JsonObject } from "../support/json.js";
import { openArchive } from "../zip/reader.js";
import { bundleFromArchive } from "./open.js";

/** The manifest of a file that is a bundle by its content, whatever its name. A browser's extension is none. */
export function packedManifest(file: string): JsonObject | undefined {
  try {
    const archive = openArchive(file);
    try {
      const manifest = asObject(bundleFromArchive(archive).document.value);
      return looksLikeManifest(manifest) ? manifest : undefined;
    } finally {
      archive.close();
    }
  } catch {
    return undefined;
  }
}

export const isBundleFile = (file: string) =>
  /\.(mcpb|dxt)$/i.test(file) || packedManifest(file) !== undefined;
