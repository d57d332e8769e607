import type { FileGroup } from "./file-group.js";

/** A package, a folder or a file, on the map. */
export interface Item {
  name: string;
  size: number;
  parent?: Item;
  children: Map<string, Item>;
  /** A file's path in the bundle. */
  path?: string;
}

function childOf(parent: Item, key: string, name = key): Item {
  const child = parent.children.get(key) ?? { name, size: 0, parent, children: new Map() };
  parent.children.set(key, child);
  return child;
}

export function treeOf(groups: FileGroup[]): Item {
  const root: Item = { name: "Bundle", size: 0, children: new Map() };
  for (const { name, folder, files } of groups) {
    const home = name === undefined ? root : childOf(root, `/${folder}${name}`, name);
    for (const [path, size] of files) {
      const file = path
        .split("/")
        .reduce(
          (parent, part, index, { length }) => childOf(parent, index < length - 1 ? `${part}/` : part),
          home,
        );
      file.path = folder + path;
      for (let item: Item | undefined = file; item; item = item.parent) item.size += size;
    }
  }
  return root;
}
