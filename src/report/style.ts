const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

export type Paint = (style: keyof typeof CODES, text: string) => string;

export const noPaint: Paint = (_, text) => text;

export function paintFor(stream: { isTTY?: boolean }): Paint {
  const { NO_COLOR, TERM } = process.env;
  return stream.isTTY && !NO_COLOR && TERM !== "dumb"
    ? (style, text) => `\x1b[${CODES[style]}m${text}\x1b[0m`
    : noPaint;
}
