import path from "node:path";
import { bundleStem, fillFileName } from "../manifest/file-name.js";
import type { Output } from "../options/plan.js";
import { isFolder } from "../support/files.js";
import type { Variant } from "./build.js";

/** The file that the user named, if they named a file and not a folder. */
export function namedOutput({ folder, name }: Output): string | undefined {
  if (name === undefined || /[\\/]$/.test(name)) return undefined;
  const file = path.resolve(folder, name);
  return isFolder(file) ? undefined : file;
}

/** Where a variant goes: its archive, or its folder. */
export function outputPath(output: Output, { bundle: { manifest }, target }: Variant): string {
  const name = output.inPlace ? output.name : output.name && fillFileName(output.name, manifest);
  const named = namedOutput({ ...output, name });
  const usual = path.join(
    named ? path.dirname(named) : path.resolve(output.folder, name ?? "."),
    bundleStem(manifest),
  );
  if (output.form === "folder") return usual;
  return target ? `${named?.replace(/\.mcpb$/, "") ?? usual}-${target}.mcpb` : (named ?? `${usual}.mcpb`);
}
