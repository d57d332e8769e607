import { Resolver } from "./resolver.js";
import type { ModuleKind } from "./syntax-check.js";

/** Undefined where Node goes by the file's syntax. */
export function declaredKind(resolver: Resolver, path: string): ModuleKind | undefined {
  if (/\.[cm][jt]s$/.test(path)) return /\.m.s$/.test(path) ? "module" : "script";
  const type = resolver.scopeOf(path)?.packageJson.type;
  return type === "module" ? type : type === "commonjs" ? "script" : undefined;
}
