import { failure, messageOf } from "../diagnostics/error.js";
import { asObject, isObject, type JsonObject } from "../support/json.js";
import { decodeText, positionAt } from "../support/text.js";

export function parsePackageJson(bytes: Buffer, file: string): JsonObject {
  const { text } = decodeText(bytes, file);
  try {
    const value: unknown = JSON.parse(text);
    if (isObject(value)) return value;
  } catch (error) {
    const offset = Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? 0);
    throw failure(
      "invalid-project-file",
      { file, problem: "it is not valid JSON" },
      { file, ...positionAt(text, offset) },
    );
  }
  throw failure("invalid-project-file", { file, problem: "it is not a JSON object" }, { file });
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
