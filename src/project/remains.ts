import fs from "node:fs";
import type { Cause } from "../bundle/cause.js";
import type { Omission } from "../bundle/omission.js";
import { FileContent } from "../support/content.js";
import type { Place } from "./walker.js";

const MOST_LISTED = 2000;

function listWithin(folder: Place): Set<string> | undefined {
  const paths = new Set<string>();
  const queue = [folder];
  for (const { real, path } of queue) {
    for (const child of fs.readdirSync(real, { withFileTypes: true })) {
      if (paths.add(`${path}/${child.name}`).size > MOST_LISTED || child.isSymbolicLink()) return undefined;
      if (child.isDirectory()) queue.push({ real: `${real}/${child.name}`, path: `${path}/${child.name}` });
    }
  }
  return paths;
}

/** What a rule may later want to know of something that is left out, so that it need not go back to the disk. */
export function remainsOf(place: Place, kind: fs.Dirent | fs.Stats, cause: Cause): Partial<Omission> {
  try {
    if (kind.isDirectory())
      return cause.kind === "ignore-rule" || cause.kind === "not-included"
        ? { holds: listWithin(place) }
        : {};
    return kind.isFile() ? { content: new FileContent(place.real) } : {};
  } catch {
    // It does not ship, so it need not be readable.
    return {};
  }
}
