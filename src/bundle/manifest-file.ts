import { parseManifest, type ManifestDocument } from "../manifest/document.js";
import { displayPath, readSmallFile } from "../support/files.js";
import { LIMITS } from "../support/limits.js";
import { Bundle } from "./bundle.js";

export function readManifestFile(file: string): ManifestDocument {
  return parseManifest(readSmallFile(file, LIMITS.manifestBytes), displayPath(file));
}

/** A manifest without the files that it names. */
export function bundleOfManifest(file: string): Bundle {
  return new Bundle({ document: readManifestFile(file), entries: [], origin: { kind: "manifest" } });
}
