import { asObject, asText, type JsonObject } from "../../support/json.js";

/** The table that describes the project: the standard one, over Poetry's. */
export function projectTable(pyproject: JsonObject): JsonObject {
  return { ...asObject(asObject(pyproject.tool).poetry), ...asObject(pyproject.project) };
}

/** Python writes 1.2rc1 for what semver calls 1.2.0-rc.1. */
export function pyprojectVersion(pyproject: JsonObject): string | undefined {
  const version = asText(projectTable(pyproject).version);
  const parts = version && /^(\d+)(?:\.(\d+))?(?:\.(\d+))?(?:\.?(a|b|rc|dev)(\d+))?$/.exec(version);
  if (!parts) return version;
  const [, major, minor = 0, patch = 0, stage, number] = parts;
  return `${major}.${minor}.${patch}${stage ? `-${stage}.${number}` : ""}`;
}
