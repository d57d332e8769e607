import { parseManifest, type ManifestDocument } from "../manifest/document.js";
import { displayPath, readSmallFile } from "../support/files.js";
import { LIMITS } from "../support/limits.js";

export function readManifestFile(file: string): ManifestDocument {
  return parseManifest(readSmallFile(file, LIMITS.manifestBytes), displayPath(file));
}
