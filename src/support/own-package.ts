import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

/** Loads a heavy module at the moment that synchronous code first needs it. */
export function requireLazily<T>(name: string): T {
  return createRequire(import.meta.url)(name) as T;
}

/** A file of this package. The source, the library and the bundled command all lie two folders deep. */
export function ownFile(relative: string): string {
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}

export function ownVersion(): string {
  return requireLazily<{ version: string }>(ownFile("package.json")).version;
}
