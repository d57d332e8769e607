import type { Bundle } from "../../../bundle/bundle.js";
import { isLicence } from "../../../project/default-ignores.js";
import { tryParseJsonFile } from "../../../project/json-file.js";
import { packageMetadata } from "../../../project/metadata.js";
import { NOTICES_HEADING } from "../dependencies/prune.js";
import { packageNameOf } from "../package-json.js";
import { ownerOf } from "./sources.js";

/** The licences of the packages whose code is inlined and whose own files no longer ship. */
export function licenceNotices(bundle: Bundle, packages: string[]): string {
  const licences = bundle.entries.filter(({ path }) => isLicence(path.slice(path.lastIndexOf("/") + 1)));
  const sections = packages.map((folder) => {
    const {
      version = "",
      license = "no licence named",
      author,
    } = packageMetadata(tryParseJsonFile(bundle.read(`${folder}/package.json`)) ?? {});
    const texts = licences
      .filter(({ path }) => ownerOf(path) === folder)
      .map(({ content }) => content.read().toString().trim());
    const fallback = `The package holds no licence file.${author ? ` Its author is ${author.name}.` : ""}`;
    return `${packageNameOf(folder)} ${version} (${license})\n\n${texts.join("\n\n") || fallback}\n`;
  });
  return [NOTICES_HEADING, ...new Set(sections.sort())].join(`\n${"-".repeat(72)}\n\n`);
}
