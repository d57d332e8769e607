import { absenceOf } from "../../bundle/absence.js";
import type { Rule } from "../../bundle/rule.js";
import { diagnostic } from "../../diagnostics/diagnostic.js";
import { pathInBundle } from "../../manifest/launch-files.js";
import { inspectPng } from "../png.js";

export const icons: Rule = function* ({ manifest, bundle, hasFiles }) {
  const all = [
    ...(manifest.icon ? [{ src: manifest.icon, size: undefined, pointer: ["icon"] }] : []),
    ...(manifest.icons ?? []).map((icon, index) => ({ ...icon, pointer: ["icons", index, "src"] })),
  ];
  for (const { src, size, pointer } of all) {
    const place = pathInBundle(src);
    if (/^https?:\/\//i.test(src)) {
      yield diagnostic("icon-remote", { path: src }, pointer);
    } else if (!place?.relative) {
      yield diagnostic(
        "icon-missing",
        { path: src, problem: "must be a relative path, without variables" },
        pointer,
      );
    } else if (hasFiles && !bundle.has(place.path)) {
      yield diagnostic("icon-missing", { path: src, problem: absenceOf(bundle, place.path) }, pointer);
    } else if (hasFiles) {
      const bytes = bundle.read(place.path);
      const png = bytes ? inspectPng(bytes) : { problem: "it is too large to be an icon" };
      if ("problem" in png) yield diagnostic("icon-not-png", { path: src, problem: png.problem }, pointer);
      else if (size && size !== png.size)
        yield diagnostic("icon-size", { path: src, actual: png.size, declared: size }, [
          ...pointer.slice(0, 2),
          "size",
        ]);
    }
  }
};
