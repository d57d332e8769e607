import { failure } from "../../diagnostics/error.js";
import { measureJson, syntaxProblems } from "../../manifest/syntax.js";
import { asObject, isObject, tryParseJson, type JsonObject } from "../../support/json.js";
import { LIMITS } from "../../support/limits.js";
import { decodeText, positionAt } from "../../support/text.js";

export function parsePackageJson(bytes: Buffer, file: string): JsonObject {
  const { text } = decodeText(bytes, file);
  const value = tryParseJson(text);
  if (isObject(value)) return value;
  const isFlat = value === undefined && measureJson(text).nesting <= LIMITS.manifestNesting;
  const { problem = "it is not a JSON object", offset = 0 } =
    (isFlat && syntaxProblems(text).problems[0]) || {};
  throw failure("invalid-project-file", { file, problem }, { file, ...positionAt(text, offset) });
}

/** For a file that may be absent or broken without stopping the work. */
export function parsePackageJsonLoosely(bytes: Buffer | undefined): JsonObject | undefined {
  try {
    return bytes && parsePackageJson(bytes, "package.json");
  } catch {
    return undefined;
  }
}

export function namesIn(packageJson: JsonObject | undefined, field: string): string[] {
  return Object.keys(asObject(packageJson?.[field]));
}

/** "@scope/name" and "./sub" from "@scope/name/sub". */
export function splitSpecifier(specifier: string): { name: string; subpath: string } {
  const parts = specifier.split("/");
  const length = specifier.startsWith("@") ? 2 : 1;
  return { name: parts.slice(0, length).join("/"), subpath: [".", ...parts.slice(length)].join("/") };
}

/** The folder of the innermost package under node_modules that a bundle path lies in. */
export function packageFolderOf(bundlePath: string): string | undefined {
  return /^((?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/@][^/]*)\//.exec(bundlePath)?.[1];
}

export function packageNameOf(folder: string): string {
  return folder.slice(folder.lastIndexOf("node_modules/") + "node_modules/".length);
}
