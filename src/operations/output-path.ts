import path from "node:path";
import { isFolder } from "../support/files.js";

export interface OutputOptions {
  /** The file to write, or a folder to write into. */
  output?: string;
  /** The folder to write into. It is the current one by default. */
  outDir?: string;
}

/** The file that the user named, if they named a file and not a folder. */
export function namedOutput({ output, outDir = "." }: OutputOptions): string | undefined {
  if (output === undefined || /[\\/]$/.test(output)) return undefined;
  const file = path.resolve(outDir, output);
  return isFolder(file) ? undefined : file;
}

/** Where a file or folder of this default name goes. */
export function outputFolder(options: OutputOptions): string {
  const named = namedOutput(options);
  return named ? path.dirname(named) : path.resolve(options.outDir ?? ".", options.output ?? ".");
}
