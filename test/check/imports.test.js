import { expect, test } from "vitest";
import { validate } from "../../src/index.ts";
import { pkg, project } from "../helpers/index.js";

const PACKAGES = {
  "package.json": {
    dependencies: { prod: "1", esm: "1" },
    devDependencies: { dev: "1" },
    imports: { "#own": "./lib/own.js" },
  },
  ...pkg("node_modules/prod", {}, { "needs-dev.js": 'require("dev");' }),
  ...pkg(
    "node_modules/esm",
    { exports: { ".": { import: "./index.js" }, "./x/*": "./parts/*.js" } },
    { "parts/a.js": "" },
  ),
  ...pkg("node_modules/dev"),
  "lib/own.js": "",
  "lib/bad.js": 'require("dev");',
};
const check = async (source, files, fields) =>
  (await validate({ paths: [project({ ...PACKAGES, "index.js": source, ...files }, fields)] })).diagnostics;

test.each([
  ['require("dev");', /only a dev dependency/],
  ['import { a,\n  b } from "dev";', /only a dev dependency/],
  ['(() => {\n  require("dev");\n})();', /only a dev dependency/],
  ['import "@/lib/own.js";', /path alias/],
  ['import "#own";', /package.json is left out/, { ".mcpbignore": "package.json" }],
  ['await import("dev");', /only a dev dependency/],
  ['export * from "nowhere";', /not among the dependencies/],
  ['const a = 1,\n  b = require("./lib/bad");', /lib\/bad.js imports "dev"/],
  ['require("prod/needs-dev");', /needs-dev.js imports "dev"/],
  ['require("./built/main.js");', /never have been built/],
  ['require("./lib/OWN.js");', /letter case/],
  ['import "./lib/own";', /name the whole file/],
  ['import "esm/parts/a.js";', /does not export/],
  ['require("./lib/own.js");', /rule "lib\/" on line 1/, { ".mcpbignore": "lib/" }],
  ['require("prod");', /rule "node_modules\/prod"/, { ".mcpbignore": "node_modules/prod" }],
  ['require("prod");', /rule "node_modules\/\*\*\/\*.js"/, { ".mcpbignore": "node_modules/**/*.js" }],
])("refuses %s", async (source, reason, files) => {
  expect(await check(source, files)).toMatchObject([
    { code: "import-missing", severity: "error", message: expect.stringMatching(reason) },
  ]);
});

test.each([
  'try { require("dev"); } catch {}',
  'function later() { return require("dev"); }',
  'if (process.env.DEV) require("./lib/bad");',
  'process.env.DEV && require("dev");',
  'import("dev").catch(() => {});',
  'if (!process.env.DEV) return;\nrequire("dev");',
  '/* require("dev") */ const text = `import "dev"`;',
  'import "node:sqlite"; import "fs/promises"; import "esm"; import "esm/x/a"; import "#own";',
  'require("./lib/own"); require("./package"); require("prod/package.json");',
])("accepts %s", async (source) => {
  expect(await check(source)).toEqual([]);
});

test("where NODE_PATH may find it, a missing package is only a warning", async () => {
  const found = await check(
    'require("elsewhere");',
    {},
    { config: { env: { NODE_PATH: "${__dirname}/lib" } } },
  );
  expect(found).toMatchObject([{ code: "import-missing", severity: "warning" }]);
});

test("a lazy import of a dependency that the author's own rule removes is a warning", async () => {
  const found = await check('function main() {\n  require("prod");\n}', { ".mcpbignore": "node_modules/" });
  expect(found).toMatchObject([{ code: "import-missing", severity: "warning" }]);
});
