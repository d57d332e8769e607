/** A path that code builds from the place of its own file. */
export interface OwnPath {
  /** From the file's folder. */
  relative: string;
  start: number;
  end: number;
}

const TEXT = String.raw`["'\x60]([^"'\x60\n$]*)`;
const FOLDER = String.raw`(?:__dirname|import\.meta\.dirname|(?:\w+\.)?dirname\((?:__filename|(?:\w+\.)?fileURLToPath\(import\.meta\.url\))\))`;
const FOLDER_VARIABLE = new RegExp(String.raw`\b(?:const|let|var) ([\w$]+) = ${FOLDER}\s*[;\n]`, "g");

export function* ownPaths(bytes: Buffer): Generator<OwnPath> {
  if (!bytes.includes("__dirname") && !bytes.includes("import.meta")) return;
  const source = bytes.toString("latin1");
  const aliases = [...source.matchAll(FOLDER_VARIABLE)].map(
    ([, name = ""]) => `\\b${name.replaceAll("$", "\\$")}`,
  );
  const here = `(?:${[FOLDER, ...aliases].join("|")})`;
  const pattern = new RegExp(
    [
      String.raw`new URL\(\s*${TEXT}[^,\n]*,\s*import\.meta\.url`,
      String.raw`(?:join|resolve)\)?\(\s*${here}((?:\s*,\s*["'\x60][^"'\x60\n$]*["'\x60])+)`,
      String.raw`${here}(?:\s*\+\s*["'\x60]|\})(/[^"'\x60\n$]*)`,
    ].join("|"),
    "g",
  );
  for (const { 0: whole, 1: url, 2: list, 3: joined, index } of source.matchAll(pattern)) {
    const line = source.slice(Math.max(0, index - 200), index).replace(/^[^]*\n/, "");
    if (/^\s*(\/\/|\*|\/\*)/.test(line)) continue;
    const parts = list
      ? [...list.matchAll(/["'`]([^"'`]*)["'`]/g)].map(([, part = ""]) => part)
      : [url ?? `.${joined}`];
    const relative = Buffer.from(parts.join("/"), "latin1").toString();
    if (!/^(\/|\w+:)/.test(relative) || (list && whole.startsWith("join")))
      yield { relative: `./${relative}`, start: index, end: index + whole.length };
  }
}
