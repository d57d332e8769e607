import { oneOf, SWITCH } from "../options/kinds.js";
import type { Rows } from "../options/option.js";
import type { CommandName } from "../options/table.js";
import { FORMATS } from "../report/formats.js";

/** For the command alone, and not the library. */
export const FORMAT_FLAGS = {
  format: { kind: oneOf(FORMATS, "Format"), value: "format", about: "how to print the result" },
  json: { kind: SWITCH, about: "short for --format json" },
} satisfies Rows;
export const OWN_FLAGS: Partial<Record<CommandName, Rows>> = {
  init: { yes: { kind: SWITCH, short: "y", about: "ask nothing" } },
};

export function formatFlagsOf(name: CommandName): Rows {
  if (name !== "diff") return FORMAT_FLAGS;
  return {
    ...FORMAT_FLAGS,
    format: { ...FORMAT_FLAGS.format, kind: oneOf([...FORMATS, "markdown"], "Format") },
  };
}
