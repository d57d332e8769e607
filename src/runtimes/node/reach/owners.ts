import { posix } from "node:path";
import { Bundle } from "../../../bundle/bundle.js";
import { ownRoots } from "../dependencies/packages.js";
import type { PackageTree } from "../dependencies/tree.js";
import { namesIn, packageFolderOf, packageNameOf } from "../package-json.js";

/** The owner of the project's own files. Every other owner is a package's folder. */
export const PROJECT = ".";
export const ownerOf = (file: string) => packageFolderOf(file) ?? PROJECT;
export const nameOfOwner = (owner: string) => (owner === PROJECT ? "the project" : packageNameOf(owner));
export const isScript = (file: string) => /\.[cm]?js$/.test(file);

const DEPENDENCY_FIELDS = [
  "dependencies",
  "optionalDependencies",
  "peerDependencies",
  "peerDependenciesMeta",
];

/** The files of a bundle by the package that they belong to, and what each package declares. */
export class Owners {
  private readonly files = new Map<string, string[]>();
  private readonly declared = new Map<string, Map<string, string>>();
  private readonly baseNames = new Map<string, Map<string, string[]>>();

  constructor(
    private readonly bundle: Bundle,
    private readonly tree: PackageTree,
  ) {
    for (const { path } of bundle.entries) {
      const owner = ownerOf(path);
      (this.files.get(owner) ?? this.files.set(owner, []).get(owner))?.push(path);
    }
  }

  get all(): string[] {
    return [...this.files.keys()];
  }

  filesOf(owner: string): string[] {
    return this.files.get(owner) ?? [];
  }

  /** An owner's files that have this name, in whichever folder. */
  filesNamed(owner: string, name: string): string[] {
    let index = this.baseNames.get(owner);
    if (!index) {
      this.baseNames.set(owner, (index = new Map<string, string[]>()));
      for (const file of this.filesOf(owner))
        index.set(posix.basename(file), [...(index.get(posix.basename(file)) ?? []), file]);
    }
    return index.get(name) ?? [];
  }

  /** The folder of each package that an owner depends on, by the name that it uses. Without a package.json, that is all it can see. */
  dependenciesOf(owner: string): Map<string, string> {
    const known = this.declared.get(owner);
    if (known) return known;
    const folders = owner === PROJECT ? ownRoots(this.bundle, this.tree) : [{ folder: owner, pruned: true }];
    const found = folders.flatMap(({ folder, pruned }) => {
      const fields = [...DEPENDENCY_FIELDS, ...(owner === PROJECT ? ["devDependencies"] : [])];
      const names = pruned
        ? fields.flatMap((field) => namesIn(this.tree.packageJson(folder), field))
        : this.tree.installedIn(folder);
      return names.flatMap((name) =>
        [this.tree.find(name, folder)].flatMap((home) => (home ? [[name, home] as const] : [])),
      );
    });
    this.declared.set(owner, new Map(found));
    return this.dependenciesOf(owner);
  }
}
