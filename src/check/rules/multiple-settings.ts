import { diagnostic } from "../../diagnostics/diagnostic.js";
import { settingReferences } from "../../manifest/launch.js";
import { quote } from "../../support/words.js";
import type { Rule } from "../../bundle/rule.js";

export const multipleSettings: Rule = function* ({ manifest }) {
  for (const { key, setting, isWholeArgument, at } of settingReferences(manifest)) {
    if (setting.multiple && !isWholeArgument)
      yield diagnostic("multiple-not-expanded", { key: quote(key) }, at);
  }
};
