import { spawnSync } from "node:child_process";
import path from "node:path";
import { asUrl, parseRepository } from "../manifest/people.js";
import { readableRange } from "../manifest/ranges.js";
import type { Manifest } from "../manifest/types.js";
import { usualServer } from "../manifest/usual-config.js";
import { packageMetadata, readProjectJson, type Metadata } from "../project/metadata.js";
import { findNodeEntry } from "../runtimes/node/entry.js";
import { parseToml } from "../runtimes/python/pyproject.js";
import { isFile, readSmallFile, readText } from "../support/files.js";
import { asObject, asText, type JsonObject } from "../support/json.js";
import { detectPython } from "../runtimes/python/detect.js";

/** What a project's files say of it. */
export interface Detected {
  type: Manifest["server"]["type"];
  metadata: Metadata;
  /** Undefined if the entry point is not to be found. */
  server?: Manifest["server"];
  runtimes?: { node?: string; python?: string };
}

const ICONS = ["", "assets/", "images/", "public/", "static/", "resources/"].flatMap((folder) => [
  `${folder}icon.png`,
  `${folder}logo.png`,
]);

function detectNode(root: string): Detected | undefined {
  const packageJson = readProjectJson(root);
  const entry = findNodeEntry(root, packageJson ?? {});
  if (!packageJson && !entry) return undefined;
  const node = readableRange(asText(asObject(packageJson?.engines).node) ?? "");
  return {
    type: "node",
    metadata: packageMetadata(packageJson ?? {}),
    server: entry ? usualServer("node", entry) : undefined,
    runtimes: node ? { node } : undefined,
  };
}

function detectCompiled(root: string): Detected | undefined {
  const [cargo, goMod] = [path.join(root, "Cargo.toml"), path.join(root, "go.mod")];
  const crate = isFile(cargo) ? asObject(parseToml(readSmallFile(cargo), "Cargo.toml").package) : {};
  const name =
    asText(crate.name) ??
    (isFile(goMod) ? /^module .*?([^/\s]+?)(\/v\d+)?$/m.exec(readText(goMod))?.[1] : undefined);
  if (name === undefined) return undefined;
  const entry = `${crate.name ? "target/release/" : ""}${name}${process.platform === "win32" ? ".exe" : ""}`;
  return {
    type: "binary",
    metadata: { ...packageMetadata(crate), name },
    server: usualServer("binary", entry),
  };
}

/** A Python project may well have a package.json for its tools, so one with an entry point comes first. */
export function detectProject(root: string): Detected | undefined {
  const found = [detectNode(root), detectPython(root), detectCompiled(root)];
  return found.find((each) => each?.server) ?? found.findLast(Boolean);
}

export function registryMetadata(serverJson: JsonObject): Metadata {
  return {
    name: asText(serverJson.name)?.replace(/.*\//, ""),
    version: asText(serverJson.version),
    description: asText(serverJson.description),
    repository: parseRepository(asObject(serverJson.repository).url),
    homepage: asUrl(serverJson.websiteUrl),
  };
}

export const findIcon = (root: string) => ICONS.find((file) => isFile(path.join(root, file)));

/** The name alone: an address that its owner gave to git was not given for publishing. */
export function gitUserName(folder: string): string | undefined {
  return asText(
    spawnSync("git", ["config", "user.name"], {
      cwd: folder,
      encoding: "utf8",
      timeout: 5000,
    }).stdout?.trim(),
  );
}
