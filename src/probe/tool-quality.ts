import { diagnostic, type Finding } from "../diagnostics/diagnostic.js";
import { asObject, asText, isObject, type JsonObject } from "../support/json.js";
import { listOf, quote } from "../support/words.js";
import { Ajv, Ajv2020 } from "./libraries.js";
import { hasDraft07Output } from "./output-schemas.js";
import type { Listed } from "./session.js";

function schemaProblem(schema: JsonObject, validators: Ajv[]): string | undefined {
  // Servers name all manner of drafts, and clients take any.
  const body = { ...schema, $schema: undefined };
  try {
    if (validators.some((ajv) => ajv.validateSchema(body) === true)) return undefined;
  } catch {
    return "it is nested too deeply";
  }
  const [error] = validators[0]?.errors ?? [];
  return `${error?.instancePath} ${error?.message}`;
}

const theyHave = (tools: Listed[]) =>
  tools.length === 1
    ? `the tool ${tools[0]?.name} has`
    : `the tools ${listOf(tools.map(({ name }) => name))} have`;

export function* toolQuality(tools: Listed[]): Generator<Finding> {
  const validators = [new Ajv({ strict: false }), new Ajv2020({ strict: false })];
  for (const { name, inputSchema } of tools) {
    if (!/^[\w-]{1,64}$/.test(name)) yield diagnostic("tool-invalid-name", { tool: quote(name) });
    // Clients refuse any other, which has its own finding.
    const cause =
      isObject(inputSchema) && inputSchema.type === "object" && schemaProblem(inputSchema, validators);
    if (cause) yield diagnostic("tool-invalid-schema", { tool: name, cause });
  }
  const dated = tools.filter(hasDraft07Output);
  if (dated.length > 0) yield diagnostic("output-schema-draft-07", { tools: theyHave(dated) });
  const undescribed = tools.filter(({ description }) => !asText(description)?.trim());
  if (undescribed.length > 0) yield diagnostic("tool-no-description", { tools: theyHave(undescribed) });
  const unannotated = tools.filter(
    ({ annotations }) =>
      (asObject(annotations).readOnlyHint ?? asObject(annotations).destructiveHint) === undefined,
  );
  if (unannotated.length > 0) yield diagnostic("tool-no-annotations", { tools: theyHave(unannotated) });
}
