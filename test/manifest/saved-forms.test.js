import { expect, test } from "vitest";
import { json, manifest, packed, project } from "../helpers/index.js";

const TEXT = JSON.stringify(manifest({ description: "Café" }), null, 2);
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["a BOM", (text) => `\ufeff${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["UTF-16LE", (text) => utf16(`\ufeff${text}`)],
  ["UTF-16BE", (text) => utf16(`\ufeff${text}`).swap16()],
  ["UTF-16 without a BOM", utf16],
])("a manifest and an ignore file with %s give the same bundle", async (_, save) => {
  const files = (form) => ({
    "manifest.json": form(TEXT),
    ".mcpbignore": form("café.txt\nb.txt\n"),
    "café.txt": "",
    "b.txt": "",
  });
  const clean = await packed(project(files(String)));
  expect(clean.names).toEqual(["index.js", "manifest.json"]);
  expect((await packed(project(files(save)))).bundles[0].sha256).toBe(clean.bundles[0].sha256);
});

test.each([
  [TEXT.replace('  "name"', '  // mine\n  "name"'), /comments/, 3],
  [TEXT.replace('"Demo"', '"Demo",'), /trailing comma/, 7],
  [TEXT.replace('"demo"', "“demo”"), /curly quotes/, 3],
  [TEXT.replace('"demo"', "'demo'"), /single quotes/, 3],
  [TEXT.replace('"demo",', '"demo"'), /comma is missing/, 4],
  [TEXT.replace("  ", "\u00a0"), /no-break/, 2],
  [Buffer.from(TEXT, "latin1"), /Windows-1252/, 5],
  ["", /empty/, 1],
])("a broken form is named (%#)", async (text, cause, line) => {
  const result = await json(project({ "manifest.json": text }), ["validate"]);
  expect(result).toMatchObject({
    exit: 1,
    diagnostics: [{ message: expect.stringMatching(cause), file: "manifest.json", line }],
  });
});
