import type { Content } from "../support/content.js";
import type { Piece } from "./compress-batch.js";

/** Within 3% of the default level in size, in three quarters of its time. */
export const LEVEL = 4;
/** Part of the format of our output: another slice size gives other bytes. */
const SLICE_BYTES = 1024 * 1024;
/** Small enough to share work evenly, large enough that messages between threads cost little. */
const BATCH_BYTES = 192 * 1024;
const BATCH_FILES = 64;

async function* slicesOf(content: Content): AsyncGenerator<Piece> {
  const fileSize = content.size;
  let offset = 0;
  let bytes = new Uint8Array(Math.min(SLICE_BYTES, fileSize));
  let filled = 0;
  for await (const chunk of content.chunks()) {
    for (let taken = 0; taken < chunk.length;) {
      if (filled === bytes.length) {
        yield { bytes, offset, length: filled, fileSize };
        offset += filled;
        [bytes, filled] = [new Uint8Array(Math.min(SLICE_BYTES, fileSize - offset)), 0];
      }
      const part = chunk.subarray(taken, taken + bytes.length - filled);
      bytes.set(part, filled);
      filled += part.length;
      taken += part.length;
    }
  }
  yield { bytes, offset, length: filled, fileSize };
}

/** Cuts files into pieces and groups those, in order. Files on disk are left for the compressing thread to read. */
export async function* batchesOf(contents: readonly Content[]): AsyncGenerator<Piece[]> {
  let batch: Piece[] = [];
  let bytes = 0;
  const add = (piece: Piece): Piece[] | undefined => {
    batch.push(piece);
    bytes += piece.length;
    if (bytes < BATCH_BYTES && batch.length < BATCH_FILES) return undefined;
    const full = batch;
    [batch, bytes] = [[], 0];
    return full;
  };
  for (const content of contents) {
    const { disk, size: fileSize } = content;
    if (!disk) {
      for await (const piece of slicesOf(content)) {
        const full = add(piece);
        if (full) yield full;
      }
      continue;
    }
    for (let offset = 0; offset === 0 || offset < fileSize; offset += SLICE_BYTES) {
      const length = Math.min(SLICE_BYTES, fileSize - offset);
      const full = add({ path: disk.path, mtimeMs: disk.mtimeMs, offset, length, fileSize });
      if (full) yield full;
    }
  }
  if (batch.length > 0) yield batch;
}
