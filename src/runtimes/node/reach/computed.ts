import { posix } from "node:path";
import { packageNameOf } from "../package-json.js";
import type { ComputedLoad } from "./facts.js";
import { ownerOf, PROJECT } from "./owners.js";
import { Reach, type Why } from "./reach.js";

/** Keeps what a load by a computed name may lead to. */
export function keepForComputed(reach: Reach, file: string, { offset, prefix }: ComputedLoad): void {
  const owner = ownerOf(file);
  const why: Why = { file, offset, what: "loads modules by a computed name" };
  const implied = { ...why, isImplied: true };
  if (prefix?.startsWith("node:")) return;
  reach.keepWhole(owner, why);
  if (prefix?.startsWith("."))
    return reach.keepWhole(ownerOf(`${posix.join(posix.dirname(file), prefix)}_`), implied);
  if (prefix && /^[@\w][\w@./-]+$/.test(prefix)) {
    for (const other of reach.owners.all.filter((each) => each !== PROJECT)) {
      const name = packageNameOf(other);
      const fits = name.startsWith(prefix) || prefix.startsWith(`${name}/`);
      if (fits && reach.resolver.tree.find(name, posix.dirname(file)) === other)
        reach.keepWhole(other, implied);
    }
    return;
  }
  // A dependency that it never imports can only be there for this. One that it does import may be asked for by name again.
  for (const [name, folder] of reach.owners.dependenciesOf(owner)) {
    if (!reach.imports(owner, folder)) reach.keepWhole(folder, implied);
    else for (const target of reach.targetsOf(name, file)) reach.load(target, implied);
  }
}
