import { posix } from "node:path";
import { absenceOf } from "../../../bundle/absence.js";
import type { Rule } from "../../../bundle/rule.js";
import { diagnostic } from "../../../diagnostics/diagnostic.js";
import { parseToml } from "../../../project/toml-file.js";
import { asList, asObject, asText, valueAt } from "../../../support/json.js";
import { positionAt } from "../../../support/text.js";
import { listOf } from "../../../support/words.js";
import { projectTable } from "../pyproject.js";
import { parseRequirement } from "../requirement.js";
import { uvProjectFile } from "../uv-files.js";

const nameOf = (requirement: string) => parseRequirement(requirement)?.name ?? "";
/** A marker, after the semicolon, has comparisons of its own. */
const isBounded = (requirement: string) => /==|~=|<|@/.test(requirement.split(";")[0] ?? "");

/** Without a lock file, each user gets the newest release that the ranges allow on the day they install. */
export const uvUnpinned: Rule = function* ({ manifest, bundle }) {
  const file = manifest.server.type === "uv" ? uvProjectFile(bundle) : undefined;
  const bytes = file && bundle.read(file);
  if (!bytes) return;
  const locks = [posix.join(posix.dirname(file), "uv.lock"), "uv.lock"];
  if (locks.some((lock) => bundle.has(lock))) return;
  const pyproject = parseToml(bytes, bundle.shown(file));
  const uv = asObject(valueAt(pyproject, ["tool", "uv"]));
  const textsOf = (...lists: unknown[]) => lists.flatMap(asList).flatMap((item) => asText(item) ?? []);
  const declared = textsOf(projectTable(pyproject).dependencies);
  const held = [
    ...[...declared, ...textsOf(uv["constraint-dependencies"], uv["override-dependencies"])].filter(
      isBounded,
    ),
    ...Object.entries(asObject(uv.sources)).flatMap(([name, source]) =>
      "index" in asObject(source) ? [] : name,
    ),
  ].map(nameOf);
  const loose = [...new Set(declared.map(nameOf))].filter((name) => !held.includes(name));
  if (loose.length === 0 || uv["exclude-newer"]) return;
  const leftOut = locks.find((lock) => bundle.omissionOf(lock));
  const source = bytes.toString();
  const offset = source.indexOf(
    declared.find((each) => nameOf(each) === loose[0]) ?? "",
    source.search(/^dependencies\b/m),
  );
  yield diagnostic(
    "uv-unpinned",
    { names: listOf(loose) },
    {
      file: bundle.shown(file),
      ...positionAt(source, Math.max(0, offset)),
      hint: leftOut && `ship ${leftOut}, which ${absenceOf(bundle, leftOut)}`,
    },
  );
};
