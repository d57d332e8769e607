import type { FileDigest } from "../support/hash.js";

export interface WrittenBundle extends FileDigest {
  files: number;
}
