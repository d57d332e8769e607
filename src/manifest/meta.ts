import { asObject, type JsonObject } from "../support/json.js";
import type { Manifest } from "./types.js";

/** Our key in `_meta`. It keeps `filesystem_access`, and whatever else the format has no place for. */
export const OWN_META = "dev.mcpb-toolchain";
export const WINDOWS_META = "com.microsoft.windows";

export function declaredFileAccess(manifest: Manifest): unknown {
  return manifest._meta?.[OWN_META]?.filesystem_access;
}

export function staticResponses(manifest: Manifest): JsonObject {
  return asObject(manifest._meta?.[WINDOWS_META]?.static_responses);
}
