export const BUILT_IN_VARIABLES = [
  "__dirname",
  "HOME",
  "DESKTOP",
  "DOCUMENTS",
  "DOWNLOADS",
  "pathSeparator",
  "/",
];
export const BUNDLE_ROOT = "${__dirname}";
const SETTING_PREFIX = "user_config.";

export interface Variable {
  /** As written, with its braces. */
  text: string;
  name: string;
  closed: boolean;
  /** The key, if the variable names a setting. */
  setting?: string;
}

export function variablesIn(text: string): Variable[] {
  return [...text.matchAll(/\$\{([^}$]*(?:\$(?!\{)[^}$]*)*)(\}?)/g)].map(([whole, name = "", brace]) => ({
    text: whole,
    name,
    closed: brace === "}",
    setting: brace && name.startsWith(SETTING_PREFIX) ? name.slice(SETTING_PREFIX.length) : undefined,
  }));
}

export function placeholder(settingKey: string): string {
  return `\${${SETTING_PREFIX}${settingKey}}`;
}
