/** Control characters, line separators, and the marks that reverse the direction of text. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Users' text as one line that neither a terminal nor a CI runner takes for a command. */
export function printable(text: string): string {
  return text
    .replace(/\t|\r?\n/g, " ")
    .replace(UNPRINTABLE, escaped)
    .replace(/^(\s*):(?=:)/, "$1\\u003a")
    .replace(/##(?=(vso)?\[)/g, "#\\u0023");
}

/** JSON.stringify leaves some controls as they are, and a CI runner reads "##[" anywhere in a line. */
export function printableJson(value: unknown): string {
  const json = JSON.stringify(value, null, 2);
  return `${json.replace(UNPRINTABLE, (character) => (character === "\n" ? character : escaped(character))).replace(/##(?=(vso)?\[)/g, "#\\u0023")}\n`;
}
