import fs from "node:fs";
import path from "node:path";
import { userFolders } from "./environment.js";
import { leavesOf } from "./leaves.js";

/** The most that are listed: a browser's profile alone has thousands. */
const MOST_FILES = 200;

/** A home folder for `--isolate`, with the folders that a new user has. */
export class ThrowawayHome {
  readonly env: Record<string, string>;
  private readonly given: Set<string>;

  constructor(readonly folder: string) {
    const [roaming, local] = [path.join(folder, "AppData", "Roaming"), path.join(folder, "AppData", "Local")];
    const isWindows = process.platform === "win32";
    const [, drive = "", rest = ""] = /^(\w:)?(.*)$/.exec(folder) ?? [];
    this.env = {
      HOME: folder,
      ...(isWindows && {
        USERPROFILE: folder,
        HOMEDRIVE: drive,
        HOMEPATH: rest,
        APPDATA: roaming,
        LOCALAPPDATA: local,
      }),
    };
    for (const each of [...Object.values(userFolders(folder)), ...(isWindows ? [roaming, local] : [])])
      fs.mkdirSync(each, { recursive: true });
    this.given = new Set(leavesOf(folder, MOST_FILES));
  }

  /** What the server has left there. */
  writes(): string[] {
    return leavesOf(this.folder, MOST_FILES).filter((leaf) => !this.given.has(leaf));
  }
}
