import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { INLINED } from "../scripts/build/inlined.js";
import { readJson, REPO, start, tree } from "./helpers/index.js";

const DIST = path.join(REPO, "dist");

test("the licence of all that is compiled in ships, and none of it is installed too", () => {
  const notices = fs.readFileSync(path.join(DIST, "NOTICES.txt"), "utf8");
  for (const name of [...INLINED, "zod"]) expect(notices).toMatch(new RegExp(`^${name} \\d`, "m"));
  expect(INLINED.filter((name) => name in readJson(REPO, "package.json").dependencies)).toEqual([]);
});

test.each([
  [
    "an edit of the same length",
    "program.cjs",
    (bytes) => bytes.toString().replace("Build, check,", "Built, check,"),
    /Built,/,
  ],
  ["a zeroed block", ".cache", (bytes) => bytes.fill(0, 8192, 12288), /Build,/],
  ["a cut", ".cache", (bytes) => bytes.subarray(0, 3), /Build,/],
])("the code cache is not used after %s", async (_, ending, change, help) => {
  const copy = tree({ "package.json": { version: "1.0.0" } });
  const bin = path.join(copy, "dist/bin");
  fs.cpSync(path.join(DIST, "bin"), bin, { recursive: true });
  const file = path.join(
    bin,
    fs.readdirSync(bin).find((name) => name.endsWith(ending)),
  );
  fs.writeFileSync(file, change(fs.readFileSync(file)));
  expect(await start(process.execPath, [path.join(bin, "mcpb.cjs"), "--help"])).toMatchObject({
    code: 0,
    all: expect.stringMatching(help),
  });
});

test("importing the library loads no other package, and no client", async () => {
  // Without node_modules and dist/shared, it could load none.
  const copy = tree({
    "package.json": { type: "module" },
    "main.js": 'console.log((await import("./dist/index.js")).explain().ok)',
  });
  fs.cpSync(DIST, path.join(copy, "dist"), { recursive: true, filter: (file) => !file.endsWith("shared") });
  expect((await start(process.execPath, ["main.js"], { cwd: copy, env: { FORCE_COLOR: "0" } })).all).toBe(
    "true\n",
  );
});

test("every type that a signature names is exported, and the types need no package but Node's", () => {
  const entry = path.join(DIST, "index.d.ts");
  const program = ts.createProgram([entry], {
    module: ts.ModuleKind.NodeNext,
    strict: true,
    types: ["node"],
  });
  const checker = program.getTypeChecker();
  const original = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isOurs = (file) => path.resolve(file.fileName).startsWith(DIST);
  const exported = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .map(original);
  const hidden = new Set();
  const visit = (node) => {
    const name = ts.isTypeReferenceNode(node)
      ? node.typeName
      : ts.isExpressionWithTypeArguments(node) && node.expression;
    const symbol = name && original(checker.getSymbolAtLocation(name));
    const isNamedType = symbol && !(symbol.flags & ts.SymbolFlags.TypeParameter);
    if (isNamedType && isOurs(symbol.declarations[0].getSourceFile()) && !exported.includes(symbol))
      hidden.add(symbol.name);
    ts.forEachChild(node, visit);
  };
  for (const symbol of exported) symbol.declarations.forEach(visit);
  expect([exported.length > 60, [...hidden]]).toEqual([true, []]);
  const imported = program
    .getSourceFiles()
    .filter(isOurs)
    .flatMap(({ text }) => ts.preProcessFile(text).importedFiles);
  expect(imported.map(({ fileName }) => fileName).filter((name) => !/^(\.|node:)/.test(name))).toEqual([]);
});

test("a result's type narrows on ok", async () => {
  const flags = "--noEmit --strict --skipLibCheck --module nodenext --target es2022 --types node".split(" ");
  const tsc = path.join(REPO, "node_modules/typescript/bin/tsc");
  expect(await start(process.execPath, [tsc, ...flags, "test/narrowing.ts"], { cwd: REPO })).toMatchObject({
    code: 0,
    all: "",
  });
});
