import { isObject, type JsonObject } from "../../../support/json.js";

/** `null` means that the path is closed off, and `undefined` that no condition matched. */
function chooseTarget(target: unknown, conditions: readonly string[]): string | null | undefined {
  if (typeof target === "string") return target;
  if (!isObject(target) && !Array.isArray(target)) return null;
  const options: unknown[] = Array.isArray(target)
    ? target
    : Object.keys(target).flatMap((key) =>
        key === "default" || conditions.includes(key) ? [target[key]] : [],
      );
  for (const option of options) {
    const chosen = chooseTarget(option, conditions);
    if (Array.isArray(target) ? chosen : chosen !== undefined) return chosen;
  }
  return undefined;
}

/** Looks a path up in the `exports` or `imports` of a package.json, as Node does. */
export function mapSubpath(
  field: unknown,
  subpath: string,
  conditions: readonly string[],
): string | undefined {
  const isMap = isObject(field) && Object.keys(field).some((key) => /^[.#]/.test(key));
  const map: JsonObject = isMap ? field : { ".": field };
  if (Object.hasOwn(map, subpath)) return chooseTarget(map[subpath], conditions) ?? undefined;

  const matches = Object.keys(map)
    .map((key) => ({ key, parts: key.split("*") }))
    .filter(({ key, parts: [before = "", after] }) => {
      return (
        after !== undefined &&
        subpath.length >= key.length &&
        subpath.startsWith(before) &&
        subpath.endsWith(after)
      );
    })
    .sort((a, b) => b.key.indexOf("*") - a.key.indexOf("*") || b.key.length - a.key.length);
  const best = matches[0];
  if (!best) return undefined;
  const [before = "", after = ""] = best.parts;
  const filling = subpath.slice(before.length, subpath.length - after.length);
  return chooseTarget(map[best.key], conditions)?.replaceAll("*", () => filling);
}
