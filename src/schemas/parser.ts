import type { Manifest } from "../manifest/types.js";

export interface SchemaIssue {
  path: (string | number)[];
  message: string;
}

export type SchemaError = Error & { issues: SchemaIssue[] };

/** As much of a zod schema as release scripts use. */
export interface ManifestParser {
  parse(value: unknown): Manifest;
  safeParse(value: unknown): { success: true; data: Manifest; error?: undefined } | { success: false; error: SchemaError; data?: undefined };
}

interface Fault { instancePath: string; keyword: string; params: Record<string, unknown> }

function issueOf({ instancePath, keyword, params }: Fault): SchemaIssue {
  const path = instancePath.split("/").slice(1).map((step) => (/^\d+$/.test(step) ? Number(step) : step.replaceAll("~1", "/").replaceAll("~0", "~")));
  if (keyword === "required") return { path: [...path, String(params.missingProperty)], message: "it is missing" };
  if (keyword === "additionalProperties") return { path, message: `the key ${String(params.additionalProperty)} is unknown` };
  return { path, message: keyword === "type" ? `it must be of type ${String(params.type)}` : `it breaks the rule ${keyword}` };
}

export function parserOf(validate: { errors?: Fault[] | null } & ((value: unknown) => boolean)): ManifestParser {
  const safeParse: ManifestParser["safeParse"] = (value) => {
    if (validate(value)) return { success: true, data: value as Manifest };
    const issues = (validate.errors ?? []).map(issueOf);
    const message = issues.map(({ path, message: problem }) => `${path.join(".") || "the manifest"}: ${problem}`).join("\n");
    return { success: false, error: Object.assign(new Error(message), { issues }) };
  };
  return {
    safeParse,
    parse(value) {
      const result = safeParse(value);
      if (!result.success) throw result.error;
      return result.data;
    },
  };
}
