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
  return text
    .split("${")
    .slice(1)
    .map((rest) => {
      const end = rest.indexOf("}");
      if (end === -1) return { text: `\${${rest}`, name: rest, closed: false };
      const name = rest.slice(0, end);
      const setting = name.startsWith(SETTING_PREFIX) ? name.slice(SETTING_PREFIX.length) : undefined;
      return { text: `\${${name}}`, name, closed: true, setting };
    });
}

export function placeholder(settingKey: string): string {
  return `\${${SETTING_PREFIX}${settingKey}}`;
}
