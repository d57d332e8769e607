/** Markup, as opposed to text. Only the `markup` template makes it. */
export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

/** Controls, and the marks that reverse the direction of text, with which a name could pass for another. */
const DECEPTIVE = /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu;

export const visible = (text: string) =>
  text.replace(DECEPTIVE, (mark) =>
    mark === "\r" ? "" : `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

function sourceOf(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (typeof part === "object") return part.map(sourceOf).join("");
  return part === false || part === undefined
    ? ""
    : visible(String(part)).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** Each value is escaped, unless it is markup itself. */
export function markup(texts: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(texts.map((text, index) => text + sourceOf(parts[index])).join(""));
}
