import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { diagnosticsOf } from "../diagnostics/system-error.js";
import { ArchivedContent } from "../zip/entry-content.js";
import type { Archive } from "../zip/reader.js";

/** Reads every entry to its end, which checks its size and CRC. */
export async function damagedEntries(archive: Archive): Promise<Diagnostic[]> {
  const found: Diagnostic[] = [];
  for (const stored of archive.entries) {
    try {
      for await (const chunk of new ArchivedContent(archive, stored).chunks()) void chunk;
    } catch (error) {
      found.push(...diagnosticsOf(error));
    }
  }
  return found;
}
