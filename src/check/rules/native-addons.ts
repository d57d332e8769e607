import { diagnostic } from "../../diagnostics/diagnostic.js";
import { readHeader } from "../../executables/header.js";
import { claimedPlatforms } from "../../manifest/launch.js";
import { nativeFamilies } from "../../runtimes/native-code.js";
import { listOf } from "../../support/words.js";
import type { Rule } from "../../bundle/rule.js";

export const nativeAddons: Rule = function* ({ manifest, bundle }) {
  // Another rule matches a binary server's own files to its platforms.
  if (manifest.server.type === "binary") return;
  for (const { owner, files } of nativeFamilies(bundle)) {
    const found = new Set(
      files.flatMap(
        ({ content, path }) => readHeader(content)?.system ?? /darwin|linux|win32/.exec(path)?.[0] ?? [],
      ),
    );
    const missing = claimedPlatforms(manifest).filter((platform) => !found.has(platform));
    if (found.size === 0 || missing.length === 0) continue;
    const at = manifest.compatibility?.platforms ? ["compatibility", "platforms"] : ["server", "type"];
    yield diagnostic(
      "native-addon-platforms",
      { owner, found: listOf([...found].sort()), missing: listOf(missing) },
      at,
    );
  }
};
