import fs from "node:fs";
import path from "node:path";
import { posix } from "node:path";
import { MANIFEST_FILE } from "../manifest/document.js";
import { isStandInVersion } from "../manifest/placeholder-version.js";
import type { Manifest } from "../manifest/types.js";
import { looksLikeManifest } from "../manifest/versions.js";
import { readProjectJson, tryParseJsonFile } from "../project/json-file.js";
import { ancestors, isFile, isFolder, readSmallFile, statOf } from "../support/files.js";
import { asList, asObject, asText, definedOnly, type JsonObject } from "../support/json.js";

const MANIFEST_FOLDERS = [
  "",
  "mcpb",
  ".mcpb",
  "dxt",
  "bundle",
  "extension",
  "desktop-extension",
  "packaging",
  "packaging/mcpb",
  "assets",
];
const MANIFEST_NAME =
  /^((mcpb|dxt)[-_.])?manifest([-_.](template|tmpl|mcpb|dxt|base))?\.json(\.(in|template|tmpl))?$/;
const LOCK_FILES = {
  "pnpm-lock.yaml": "pnpm",
  "yarn.lock": "yarn",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "package-lock.json": "npm",
};
const SCHEMA = "node_modules/mcpb-toolchain/schemas/config.json";

const namesInFolder = (folder: string) => (isFolder(folder) ? fs.readdirSync(folder).sort() : []);

/** A bundle's manifest that the project has already, from its folder. */
export function findManifest(root: string): string | undefined {
  const files = MANIFEST_FOLDERS.flatMap((folder) =>
    namesInFolder(path.join(root, folder))
      .filter((name) => MANIFEST_NAME.test(name))
      .map((name) => posix.join(folder, name)),
  );
  const isManifest = (file: string) =>
    isFile(path.join(root, file)) &&
    looksLikeManifest(asObject(tryParseJsonFile(readSmallFile(path.join(root, file)))));
  return [MANIFEST_FILE, ...files].find(isManifest);
}

function packageManagerOf(root: string, packageJson: JsonObject): string {
  const locked = [...ancestors(root)].flatMap((folder) =>
    Object.entries(LOCK_FILES).filter(([name]) => isFile(path.join(folder, name))),
  );
  return (
    /^(npm|pnpm|yarn|bun)@/.exec(asText(packageJson.packageManager) ?? "")?.[1] ?? locked[0]?.[1] ?? "npm"
  );
}

/** What npm would publish, which always has the README and the licence. */
function published(root: string, files: unknown[]): string[] {
  const listed = files.map((each) =>
    String(each)
      .replace(/^(!?)\.?\//, "$1")
      .replace(/\/$/, ""),
  );
  const always = namesInFolder(root).filter((name) =>
    /^(readme|licen[sc]e|notice)(\.(md|txt))?$/i.test(name),
  );
  // A name that is not there is stale, unless the build makes it.
  const isOfUse = (each: string) =>
    each !== "" &&
    !/^(manifest|package)\.json$|^node_modules/.test(each) &&
    !(/^[^*!/{]+\.md$|^LICEN/.test(each) && !statOf(path.join(root, each)));
  return [...new Set([...listed, ...always])].filter(isOfUse);
}

/** What mcpb.config.json should say for `mcpb pack` to be enough. Undefined if it is enough already. */
export function configFor(root: string, manifest: Manifest, manifestFile: string): JsonObject | undefined {
  const packageJson = (manifest.server.type === "node" ? readProjectJson(root) : undefined) ?? {};
  const script = asText(asObject(packageJson.scripts).build);
  const files = asList(packageJson.files);
  const usesGoReleaser =
    manifest.server.type === "binary" &&
    namesInFolder(root).some((name) => /^\.?goreleaser\.ya?ml$/.test(name));
  const needs = definedOnly({
    manifest: manifestFile === MANIFEST_FILE ? undefined : manifestFile,
    // A script that packs is the one that this replaces.
    build:
      script && !/\b(mcpb|dxt)(@\S+)? pack\b/.test(script)
        ? `${packageManagerOf(root, packageJson)} run build`
        : undefined,
    include: files.length > 0 ? published(root, files) : undefined,
    mergeFrom: usesGoReleaser ? "dist" : undefined,
  });
  if (Object.keys(needs).length === 0) return undefined;
  const version = asText(packageJson.version);
  const setVersion =
    usesGoReleaser || (version && !isStandInVersion(version) && version !== "0.0.0") ? "project" : undefined;
  return { $schema: isFile(path.join(root, SCHEMA)) ? `./${SCHEMA}` : undefined, ...needs, setVersion };
}
