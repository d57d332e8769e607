/** Two parts of this size, a target and an extension still fit the usual 255 bytes of a name. */
const MOST_BYTES = 100;

export function safeFileName(text: string): string {
  const cleaned = text
    .slice(0, MOST_BYTES)
    .replace(/[^\p{L}\p{N}\p{M}._+-]+/gu, "-")
    .replace(/\.{2,}/g, ".");
  const characters = [...cleaned];
  while (Buffer.byteLength(characters.join("")) > MOST_BYTES) characters.pop();
  return characters.join("").replace(/^[-.]+|[-.]+$/g, "");
}

/** `<name>-<version>`, made safe as a file name on every system. */
export function bundleStem({ name, version }: { name: string; version: string }): string {
  return `${safeFileName(name) || "bundle"}-${safeFileName(version) || "0"}`;
}

export function fillFileName(pattern: string, manifest: { name: string; version: string }): string {
  return pattern.replace(/\{(name|version)\}/g, (_, field: "name" | "version") =>
    safeFileName(manifest[field]),
  );
}
