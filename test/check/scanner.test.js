import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Likelihood, Likelihoods } from "../../src/runtimes/node/imports/likelihood.ts";
import { scanJavaScript } from "../../src/runtimes/node/imports/scanner.ts";
import { syntaxFault } from "../../src/runtimes/node/imports/syntax-check.ts";
import { INSTALLED } from "../helpers/real-servers.js";
import { referenceImports } from "../helpers/reference-imports.js";

/** What the scanner gets wrong about a source, by a real parser. */
function mistakesIn(source) {
  const reference = referenceImports(source);
  if (!reference) return [];
  const bytes = Buffer.from(source);
  const scan = scanJavaScript(bytes);
  const { sites, isBalanced } = scan;
  if (!isBalanced) return ["unbalanced"];
  if (String(sites.map(({ specifier }) => specifier)) !== String(reference.map(({ specifier }) => specifier)))
    return ["other imports"];
  return sites.flatMap((site, index) => {
    const kinds = [...site.frame.outwards()].map(({ kind }) => kind);
    const isPlain = kinds.every((kind) => kind === "program" || kind === "group");
    if (isPlain && !reference[index].isPlain) return `${site.specifier} is taken as certain`;
    return kinds.includes("try") === reference[index].inTry
      ? []
      : `${site.specifier} is misplaced against try`;
  });
}

// MCPB_SCAN_FOLDER=path checks every file under that folder instead.
test("it agrees with a parser on real packages, and finds no fault in their syntax", () => {
  const folder = process.env.MCPB_SCAN_FOLDER ?? path.join(INSTALLED, "node_modules");
  const files = fs
    .readdirSync(folder, { recursive: true })
    .map((name) => path.join(folder, name))
    .filter((file, index) => /\.[cm]?js$/.test(file) && (process.env.MCPB_SCAN_FOLDER || index % 4 === 0))
    .filter(
      (file) =>
        fs.statSync(file).isFile() && (process.env.MCPB_SCAN_FOLDER || fs.statSync(file).size < 300_000),
    );
  const mistakes = files.flatMap((file) => {
    const bytes = fs.readFileSync(file);
    const module = { bytes, scan: scanJavaScript(bytes) };
    const fault =
      syntaxFault(module, "script") && syntaxFault(module, "module") && referenceImports(bytes.toString());
    return [...mistakesIn(bytes.toString()), ...(fault ? ["a false syntax error"] : [])].map(
      (mistake) => `${file}: ${mistake}`,
    );
  });
  expect([files.length > 500, mistakes]).toEqual([true, []]);
});

const { program } = fc.letrec((tie) => {
  const fill = (...templates) =>
    fc
      .constantFrom(...templates)
      .chain((template) =>
        fc
          .tuple(...[...template.matchAll(/[ES]/g)].map(([kind]) => tie(kind)))
          .map((parts) => template.replace(/[ES]/g, () => parts.shift())),
      );
  const leaf = fc.constantFrom(
    'require("a")',
    "import('b')",
    "x",
    "1",
    "/[/'\"]require('no')/g",
    '"require(`no`) /*"',
    "x.require('no')",
    "x++",
  );
  return {
    E: fc.oneof(
      { maxDepth: 4 },
      leaf,
      fill(
        "(E)",
        "E && E",
        "E || E",
        "E ? E : E",
        "f(E, E)",
        "[E]",
        "({ k: E, if: E })",
        "`a${E}}${E}`",
        "(E) / 2 / (E)",
        "(() => E)",
        "(function () { S })",
        "(async (a = E) => { S })",
        "(class { f = E; m() { S } })",
        "(x = E)",
        "x?.y(E)",
      ),
    ),
    S: fc.oneof(
      { maxDepth: 4 },
      fill("E;", "y = E\n", "var { k = E } = x;"),
      fill(
        "S S",
        "if (E) S",
        "if (E) { S } else S",
        "try { S } catch { S }",
        "try { S }\nfinally { S }",
        "for (;;) S",
        "while (E) { S }",
        "switch (E) { case 1: S }",
        "function g() { S }",
        "/* ' */ S",
        "// `\nS",
        "if (E) /'/.test(x);",
        "do S while (x);",
      ),
    ),
    program: fc.array(tie("S"), { maxLength: 3 }).map((statements) => statements.join("\n")),
  };
});

test("it agrees with a parser on generated programs", () => {
  fc.assert(
    fc.property(program, (source) => void expect(mistakesIn(source)).toEqual([])),
    { seed: 12, numRuns: Number(process.env.MCPB_FUZZ_RUNS ?? 1500) },
  );
});

test("no cut or stray token makes it throw or loop", () => {
  const stray = fc.constantFrom(
    ..."(){}[]`'\"/\\\n",
    "${",
    "/*",
    "import ",
    "export {",
    "=>",
    "class ",
    "\ufeff",
    "return",
  );
  fc.assert(
    fc.property(program, fc.nat(), stray, fc.boolean(), (source, at, token, cuts) => {
      const cut = at % (source.length + 1);
      const bytes = Buffer.from(source.slice(0, cut) + token + (cuts ? "" : source.slice(cut)));
      const likelihoods = new Likelihoods(bytes);
      for (const site of scanJavaScript(bytes).sites)
        expect(Likelihood[likelihoods.ofSite(site)]).toBeDefined();
    }),
    { seed: 13, numRuns: Number(process.env.MCPB_FUZZ_RUNS ?? 1500) },
  );
});
