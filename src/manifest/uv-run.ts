/** The options of `uv` and `uv run` that take the next word. */
export const UV_WITH_VALUE =
  /^(-[pwifPC]|--(directory|project|python|python-platform|python-preference|with|with-requirements|with-editable|(no-)?extra|(no-|only-)?group|package|env-file|index|default-index|(extra-)?index-url|index-strategy|find-links|keyring-provider|(upgrade|reinstall|refresh|no-build|no-binary|no-build-isolation|no-sources|no-editable|exclude-newer|config-settings|prerelease)-package|upgrade-group|resolution|prerelease|fork-strategy|exclude-newer|link-mode|config-settings?|cache-dir|config-file|color|allow-insecure-host|preview-features))$/;

export interface UvRun {
  /** The values of one of uv's own options. */
  valuesOf: (...names: string[]) => string[];
  has: (name: string) => boolean;
  /** The command that uv runs, with its arguments. */
  command: string[];
}

/** Splits the arguments of `uv run` where uv does: at the first word that is no option and no option's value. */
export function parseUvRun(args: readonly string[]): UvRun {
  const options: [name: string, value?: string][] = [];
  let [index, hasRun] = [0, false];
  for (let word; (word = args[index]) !== undefined; index++) {
    const [, name = "", attached] = /^(-[^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    if (word === "run" && !hasRun) hasRun = true;
    else if (name === "" || name === "--") break;
    else options.push([name, attached ?? (UV_WITH_VALUE.test(name) ? args[++index] : undefined)]);
  }
  return {
    valuesOf: (...names) => options.flatMap(([name, value]) => (names.includes(name) ? (value ?? []) : [])),
    has: (wanted) => options.some(([name]) => name === wanted),
    command: args.slice(args[index] === "--" ? index + 1 : index),
  };
}
