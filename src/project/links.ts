import fs from "node:fs";
import path from "node:path";
import { errorCode } from "../diagnostics/system-error.js";
import { isInside } from "../support/files.js";
import { isSecretFileName } from "./default-ignores.js";

export type LinkTarget =
  | { leads: "inside"; real: string; stats: fs.Stats }
  /** Into a folder such as .git or .ssh, whose files a link must not carry out. */
  | { leads: "into-hiding"; folder: string }
  | { leads: "outside" | "nowhere" | "round"; isFolder: boolean };

/** The folder between `root` and a file that keeps all it holds out of a bundle, if there is one. */
export function hidingFolder(root: string, real: string): string | undefined {
  const folders = path.relative(root, real).split(path.sep).slice(0, -1);
  return folders.find((name) => name === ".git" || isSecretFileName(name, true));
}

/** Where a link leads. `openFolders` are those being walked, to which a link would lead back for ever. */
export function followLink(link: string, root: string, openFolders: ReadonlySet<string>): LinkTarget {
  let real: string;
  try {
    real = fs.realpathSync.native(link);
  } catch (error) {
    return { leads: errorCode(error) === "ELOOP" ? "round" : "nowhere", isFolder: false };
  }
  const stats = fs.statSync(real);
  if (!isInside(root, real)) return { leads: "outside", isFolder: stats.isDirectory() };
  if (openFolders.has(real)) return { leads: "round", isFolder: true };
  const folder = hidingFolder(root, real);
  return folder ? { leads: "into-hiding", folder } : { leads: "inside", real, stats };
}
