import { statOf, withOpenFile } from "../support/files.js";
import { endsWithFooter } from "./block.js";

export function isSignedFile(file: string): boolean {
  const stats = statOf(file);
  try {
    return (
      stats?.isFile() === true && withOpenFile(file, (descriptor) => endsWithFooter(descriptor, stats.size))
    );
  } catch {
    return false;
  }
}
