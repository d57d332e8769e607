import { inspect } from "node:util";
import { diagnostic, type Finding } from "../diagnostics/diagnostic.js";
import { usageError } from "../diagnostics/error.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { fillText, unsetSettings, type SettingValues, type Variables } from "../manifest/fill.js";
import { isSecretName } from "../manifest/secrets.js";
import type { Manifest, Setting, SettingValue } from "../manifest/types.js";
import { own } from "../support/json.js";
import { listOf, quote, shellWord } from "../support/words.js";

function parseValue(
  key: string,
  text: string,
  { type, min = -Infinity, max = Infinity }: Setting,
): SettingValue {
  if (type === "boolean" && text !== "true" && text !== "false")
    throw usageError(`the setting ${key} is a boolean`, "give true or false");
  const number = text.trim() === "" ? NaN : Number(text);
  if (type === "number" && !(number >= min && number <= max)) {
    throw usageError(
      `the setting ${key} is a number from ${min} to ${max}`,
      "give a number that the host's form would take",
    );
  }
  return text;
}

/** No message repeats a value, which may be a secret. */
export function parseSettings(manifest: Manifest, pairs: readonly [string, string][]): SettingValues {
  const keys = Object.keys(manifest.user_config ?? {});
  const values = new Map<string, SettingValue>();
  for (const [key, text] of pairs) {
    const setting = own(manifest.user_config, key);
    if (!setting) {
      const known = keys.length > 0 ? `it has ${listOf(keys)}` : "it has no settings";
      throw usageError(`the manifest has no setting ${quote(key)}`, didYouMean(key, keys) ?? known);
    }
    const value = parseValue(key, text, setting);
    values.set(key, setting.multiple ? [values.get(key) ?? [], value].flat().map(String) : value);
  }
  return Object.fromEntries(values);
}

/** What the host's form holds once it is saved: the given values, over the defaults with their variables filled in. */
export function savedForm(manifest: Manifest, given: SettingValues, folders: Variables): SettingValues {
  const fill = (text: string) => fillText(text, folders);
  const defaults = Object.entries(manifest.user_config ?? {}).map(([key, { default: value }]) => {
    return [
      key,
      Array.isArray(value) ? value.map(fill) : typeof value === "string" ? fill(value) : value,
    ] as const;
  });
  return { ...Object.fromEntries(defaults), ...given };
}

export function missingSettings(manifest: Manifest, given: SettingValues): Finding[] {
  return unsetSettings(manifest, savedForm(manifest, given, new Map())).map((key) =>
    diagnostic(
      "setting-required",
      { key: quote(key) },
      { pointer: ["user_config", key], onKey: true, hint: `pass --set ${shellWord(`${key}=VALUE`)}` },
    ),
  );
}

/** The part of a value's base64 that is the same whatever stands around it, as in a Basic header. */
function base64Core(value: string, skipped: number): string {
  const bytes = Buffer.from(value).subarray(skipped);
  return bytes.toString("base64", 0, bytes.length - (bytes.length % 3));
}

/** Each sensitive value, in the forms in which a server is likely to print it. */
export function sensitiveValues(manifest: Manifest, saved: SettingValues): string[] {
  const values = Object.entries(manifest.user_config ?? {})
    .filter(([key, { sensitive, type }]) => sensitive || (type === "string" && isSecretName(key)))
    .flatMap(([key]) => [own(saved, key) ?? []].flat().map(String))
    .flatMap((value) => [value, value.replaceAll("$$", "$"), ...value.split(/\r?\n/)]);
  const forms = values.flatMap((value) => {
    const encoded = value.length >= 6 ? [0, 1, 2].map((skipped) => base64Core(value, skipped)) : [];
    const inspected = inspect(value, { breakLength: Infinity }).slice(1, -1);
    return [
      value,
      JSON.stringify(value).slice(1, -1),
      inspected,
      encodeURIComponent(Buffer.from(value).toString()),
      ...encoded,
    ];
  });
  return [...new Set(forms)].filter((form) => form.trim() !== "");
}
