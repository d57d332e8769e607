import { crc32 } from "node:zlib";

const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
/** Length, type and CRC. */
const CHUNK_FRAME = 12;
const OTHER_FORMATS: [RegExp, string][] = [
  [/^\xff\xd8/, "it is a JPEG"],
  [/^GIF8/, "it is a GIF"],
  [/^RIFF/, "it is a WebP"],
  [/<svg|<\?xml/, "it is an SVG"],
  [/^version https:\/\/git-lfs/, "it is a Git LFS pointer"],
  [/^$/, "it is empty"],
];

/** The size of a whole PNG, or what is wrong with it. */
export function inspectPng(bytes: Buffer): { size: string } | { problem: string } {
  if (!bytes.subarray(0, SIGNATURE.length).equals(SIGNATURE)) {
    const start = bytes.toString("latin1", 0, 200);
    return { problem: OTHER_FORMATS.find(([look]) => look.test(start))?.[1] ?? "it does not start as one" };
  }
  let size: string | undefined;
  let hasPixels = false;
  for (let at = SIGNATURE.length; at + CHUNK_FRAME <= bytes.length;) {
    const length = bytes.readUInt32BE(at);
    const end = at + CHUNK_FRAME + length;
    if (end > bytes.length) break;
    const type = bytes.toString("latin1", at + 4, at + 8);
    // Decoders skip a damaged chunk unless it is critical, which a capital marks.
    const intact = crc32(bytes.subarray(at + 4, end - 4)) === bytes.readUInt32BE(end - 4);
    if (!intact && /^[A-Z]/.test(type)) return { problem: "its data is damaged" };
    if (type === "IHDR" && length >= 8) size = `${bytes.readUInt32BE(at + 8)}x${bytes.readUInt32BE(at + 12)}`;
    hasPixels ||= type === "IDAT";
    if (type === "IEND") return size && hasPixels ? { size } : { problem: "it holds no image" };
    at = end;
  }
  return { problem: "it is cut short" };
}
