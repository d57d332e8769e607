import { diagnostic } from "../../diagnostics/diagnostic.js";
import { quote } from "../../support/words.js";
import type { Rule } from "../../bundle/rule.js";

export const name: Rule = function* ({ manifest }) {
  if (/^$|\s/.test(manifest.name) || manifest.name !== manifest.name.toLowerCase()) {
    yield diagnostic("name-style", { name: quote(manifest.name) }, ["name"]);
  }
};
