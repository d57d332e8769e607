import type { JsonObject } from "../../support/json.js";

/** Changes a manifest in place, and yields a sentence for each change. */
export type Fix = (manifest: JsonObject) => Iterable<string>;

/** Gives a key another name, and keeps its place among the others. */
export function renameKey(object: JsonObject, from: string, to: string): void {
  for (const [key, value] of Object.entries(object)) {
    delete object[key];
    setKey(object, key === from ? to : key, value);
  }
}

/** Plain assignment would treat "__proto__" as special, and lose it. */
export function setKey(object: JsonObject, key: string, value: unknown): void {
  Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** The object under a key, made if absent. It is undefined where something else is in the way. */
export function ensureObject(parent: JsonObject | undefined, key: string): JsonObject | undefined {
  const value = parent && (parent[key] === undefined ? (parent[key] = {}) : parent[key]);
  return typeof value === "object" && value !== null && !Array.isArray(value)
    ? (value as JsonObject)
    : undefined;
}
