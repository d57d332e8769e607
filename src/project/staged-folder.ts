import path from "node:path";
import { MANIFEST_FILE } from "../manifest/document.js";
import { bundleStem } from "../manifest/file-name.js";
import { readText } from "../support/files.js";
import { asObject } from "../support/json.js";

/** Whether `pack --stage-only` wrote this folder: it is named after the manifest that it holds. */
export function isStagedFolder(folder: string): boolean {
  try {
    const { name, version } = asObject(JSON.parse(readText(path.join(folder, MANIFEST_FILE))));
    return path.basename(folder) === bundleStem({ name: String(name), version: String(version) });
  } catch {
    return false;
  }
}
