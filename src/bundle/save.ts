import { failure } from "../diagnostics/error.js";
import type { Progress } from "../support/progress.js";
import { quote } from "../support/words.js";
import type { Compressor } from "../zip/compressor.js";
import { writeZip, type Sink, type WriteOptions } from "../zip/writer.js";
import type { Bundle } from "./bundle.js";

export interface SaveOptions {
  /** False keeps real file times. */
  deterministic?: boolean;
  onProgress?: Progress;
}

function entryTimes(deterministic: boolean): WriteOptions["timeOf"] {
  if (!deterministic) {
    return ({ content }) => {
      const time = content.disk?.mtimeMs ?? Date.now();
      // Zip readers take the stored time as local.
      return time - new Date(time).getTimezoneOffset() * 60_000;
    };
  }
  const epoch = process.env.SOURCE_DATE_EPOCH?.trim() || "0";
  if (!/^\d+$/.test(epoch)) {
    const problem = `SOURCE_DATE_EPOCH must be a number of seconds, not ${quote(epoch)}`;
    throw failure(
      "invalid-environment",
      { problem },
      { hint: "set it to the output of `git log -1 --format=%ct`, or unset it" },
    );
  }
  return () => Number(epoch) * 1000;
}

/** Starts compressing at once. The returned function writes the archive, and gives its size. */
export async function startSaving(bundle: Bundle, compressor: Compressor, options: SaveOptions) {
  const timeOf = entryTimes(options.deterministic ?? true);
  await compressor.start(bundle.entries.map(({ content }) => content));
  return (sink: Sink) =>
    writeZip(bundle.entries, compressor, sink, { timeOf, onProgress: options.onProgress });
}
