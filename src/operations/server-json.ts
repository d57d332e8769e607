import path from "node:path";
import { rewriteJson } from "../manifest/edit.js";
import { parseJsonFile } from "../project/json-file.js";
import { registryEntry, registryFaults, type EntryOptions, type Release } from "../publish/server-json.js";
import { writeFileAtomically } from "../support/atomic-file.js";
import { displayPath, readSmallFile, statOf } from "../support/files.js";
import { sha256Of } from "../support/hash.js";
import type { JsonObject } from "../support/json.js";
import { decodeText, encodeText } from "../support/text.js";
import { attempt, judge, usageError, type Outcome } from "./outcome.js";
import { withArchive } from "./target.js";
import { validBundle } from "./validate.js";

export interface ServerJsonOptions extends EntryOptions {
  bundles: string[];
  /** A server.json to write, or to update. */
  output?: string;
}

export interface ServerJsonResult extends Outcome {
  serverJson?: JsonObject;
}

function readRelease(file: string): Promise<Release> {
  return withArchive(file, async (archive) => {
    const { manifest } = await validBundle(archive);
    return {
      manifest,
      fileName: path.basename(file),
      sha256: sha256Of(archive.descriptor, archive.size),
    };
  });
}

/** The MCP registry's entry for some bundles. Sign them first: the hash is of the file as it is downloaded. */
export function serverJson(options: ServerJsonOptions): Promise<ServerJsonResult> {
  return attempt<ServerJsonResult>({}, async () => {
    const {
      bundles: [first, ...rest],
      output,
    } = options;
    if (first === undefined) throw usageError("there is no bundle to list");
    const releases: [Release, ...Release[]] = [await readRelease(first)];
    for (const file of rest) releases.push(await readRelease(file));

    const old = output !== undefined && statOf(output)?.size ? readSmallFile(output) : undefined;
    const shown = displayPath(output ?? "");
    const entry = registryEntry(releases, options, old ? parseJsonFile(old, shown) : {});
    const outcome = judge([...registryFaults(entry, releases)]);
    if (!outcome.ok) return outcome;
    if (output !== undefined) {
      const { text, form } = decodeText(old ?? Buffer.alloc(0), shown);
      writeFileAtomically(output, encodeText(rewriteJson(text, entry), form));
    }
    return { ...outcome, serverJson: entry };
  });
}
