import type { Bundle } from "../bundle/bundle.js";
import { bundleFromArchive } from "../bundle/open.js";
import { collectProject, type ProjectOptions } from "../pipeline/collect.js";
import { isFolder } from "../support/files.js";
import { openArchive, type Archive } from "../zip/reader.js";

export async function withArchive<T>(file: string, work: (archive: Archive) => T | Promise<T>): Promise<T> {
  const archive = openArchive(file);
  try {
    return await work(archive);
  } finally {
    archive.close();
  }
}

/** Opens a project's folder or a bundle's file, for as long as the work takes. */
export async function withBundle<T>(
  target: string,
  work: (bundle: Bundle) => T | Promise<T>,
  options?: ProjectOptions,
): Promise<T> {
  if (isFolder(target)) return work(collectProject(target, options));
  return withArchive(target, (archive) => work(bundleFromArchive(archive)));
}
