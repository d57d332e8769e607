import { PE } from "./header.js";

/** Offsets within the optional header of a 64-bit PE file. */
const OPTIONAL = { checksum: 64, certificates: 112 + 4 * 8 };

/** Without its Authenticode data. Windows treats a signature that no longer matches as worse than none. */
export function withoutAuthenticode(file: Buffer): Buffer {
  const optional = file.readUInt32LE(PE.pointer) + PE.optionalHeader;
  const entry = optional + OPTIONAL.certificates;
  const [start, size] = [file.readUInt32LE(entry), file.readUInt32LE(entry + 4)];
  file.fill(0, entry, entry + 8).writeUInt32LE(0, optional + OPTIONAL.checksum);
  return size > 0 && start > entry && start + size >= file.length - 8 ? file.subarray(0, start) : file;
}
