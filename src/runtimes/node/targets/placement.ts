import { posix } from "node:path";
import { Bundle } from "../../../bundle/bundle.js";
import { isAtOrUnder } from "../../../project/selection.js";
import type { JsonObject } from "../../../support/json.js";
import { bundleTree, lookupFolders } from "../dependencies/tree.js";

/** The folders of the packages in a bundle, as more are added. The place of each depends on the graph alone. */
export class Placement {
  private readonly occupants = new Map<string, JsonObject>();

  constructor(bundle: Bundle) {
    const tree = bundleTree(bundle);
    for (const { ecosystem, paths } of bundle.packages)
      for (const folder of ecosystem === "npm" ? paths : [])
        this.occupants.set(folder, tree.packageJson(folder) ?? {});
  }

  /** What Node finds under a name from a folder. */
  visible(name: string, from: string): { folder: string; packageJson: JsonObject } | undefined {
    const folder = lookupFolders(from)
      .map((modules) => `${modules}/${name}`)
      .find((slot) => this.occupants.has(slot));
    return folder === undefined ? undefined : { folder, packageJson: this.occupants.get(folder) ?? {} };
  }

  /** The highest place within the dependent's own project from which Node finds it. */
  slotFor(name: string, from: string): string | undefined {
    const top = posix.join(from.replace(/(^|\/)node_modules\/.*/s, ""), "node_modules");
    const slots = lookupFolders(from)
      .filter((modules) => isAtOrUnder(modules, top))
      .map((modules) => `${modules}/${name}`);
    const taken = slots.findIndex((slot) => this.occupants.has(slot));
    return slots.slice(0, taken === -1 ? undefined : taken).at(-1);
  }

  occupy(folder: string, packageJson: JsonObject): void {
    this.occupants.set(folder, packageJson);
  }
}
