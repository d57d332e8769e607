import type { JsonObject } from "../../../../support/json.js";
import { namesIn } from "../../package-json.js";
import type { PlatformFields } from "../../platform-fields.js";

/** One package of a lock file, in whichever format. */
export interface Locked {
  name: string;
  version: string;
  integrity?: string;
  tarball?: string;
  /** Undefined where the format does not record it. */
  platform?: PlatformFields;
  /** What leads to it: `parentKey` of a package that needs it, or `name@range`. */
  wantedBy: Set<string>;
}

export const parentKey = (name: unknown, version: unknown) => `from ${String(name)}@${String(version)}`;

/** "@scope/name" and "^1" from "@scope/name@^1". */
export function splitDescriptor(descriptor: string): [name: string, rest: string] {
  const at = descriptor.indexOf("@", 1);
  return at === -1 ? [descriptor, ""] : [descriptor.slice(0, at), descriptor.slice(at + 1)];
}

/** The real name and range behind an alias such as "npm:other@^1". */
export function unaliased(name: string, range: string): [name: string, range: string] {
  const rest = range.replace(/^npm:/, "");
  return rest !== range && rest.includes("@", 1) ? splitDescriptor(rest) : [name, rest];
}

export const neededNames = (entry: JsonObject) =>
  ["dependencies", "optionalDependencies"].flatMap((field) => namesIn(entry, field));

export const webAddress = (value: unknown) =>
  /^https?:\/\//.test(String(value)) ? String(value) : undefined;

/** Links each package to the nearest one above it, for formats whose keys are places in node_modules. */
export function linkByPlace(
  places: Map<string, { locked: Locked; needs: string[] }>,
  lookups: (place: string, name: string) => string[],
): Locked[] {
  for (const [place, { locked, needs }] of places) {
    for (const name of needs)
      lookups(place, name)
        .map((each) => places.get(each))
        .find(Boolean)
        ?.locked.wantedBy.add(parentKey(locked.name, locked.version));
  }
  return [...places.values()].map(({ locked }) => locked);
}
