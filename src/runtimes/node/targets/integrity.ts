const ALGORITHMS = ["sha512", "sha384", "sha256", "sha1"];

export interface Digest {
  algorithm: string;
  hex: string;
}

export const sha1Integrity = (hex: string) => `sha1-${Buffer.from(hex, "hex").toString("base64")}`;

/** The strongest hash of a subresource integrity text. */
export function strongestDigest(integrity = ""): Digest | undefined {
  const hashes = integrity.split(/\s+/).map((each) => each.split("-"));
  const [algorithm, base64] =
    ALGORITHMS.map((name) => hashes.find(([each]) => each === name)).find(Boolean) ?? [];
  return algorithm && base64 ? { algorithm, hex: Buffer.from(base64, "base64").toString("hex") } : undefined;
}
