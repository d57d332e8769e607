import type { ManifestVersion } from "../manifest/schema.js";
import * as v0_1 from "./0.1.js";
import * as v0_2 from "./0.2.js";
import * as v0_3 from "./0.3.js";
import * as v0_4 from "./0.4.js";
import type { ManifestParser } from "./parser.js";

export { v0_1, v0_2, v0_3, v0_4 };
export type { ManifestParser, SchemaError, SchemaIssue } from "./parser.js";

export const VERSIONED_MANIFEST_SCHEMAS: Record<ManifestVersion, ManifestParser> = {
"0.1": v0_1.McpbManifestSchema,
"0.2": v0_2.McpbManifestSchema,
"0.3": v0_3.McpbManifestSchema,
"0.4": v0_4.McpbManifestSchema,
};
export const MANIFEST_SCHEMAS: Record<ManifestVersion, ManifestParser> = VERSIONED_MANIFEST_SCHEMAS;
export const LATEST_MANIFEST_VERSION = "0.4";
