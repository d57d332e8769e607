import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { isPosix, npm, readJson, REPO, start, testWith, tree, write } from "./helpers/index.js";
import { serverProject } from "./helpers/server.js";

/** The repository's files, without what is built or installed, so that packing it disturbs no other test. */
function cleanCopy() {
  const copy = path.join(tree(), "clone");
  fs.cpSync(REPO, copy, {
    recursive: true,
    filter: (file) => !/^(\.git|dist|test|examples|node_modules)$/.test(path.relative(REPO, file)),
  });
  return copy;
}

/** As `du` counts it: in blocks of 4 KiB, and a file with two names once. */
function spaceTakenBy(folder) {
  const all = fs
    .readdirSync(folder, { recursive: true })
    .map((name) => fs.lstatSync(path.join(folder, name), { bigint: true }));
  const sizes = new Map(all.map(({ ino, size }) => [ino, Math.ceil(Number(size) / 4096) * 4096]));
  return [...sizes.values()].reduce((sum, size) => sum + size, 0);
}

async function installed(root, specifier) {
  write(root, { "package.json": { private: true } });
  const result = await npm(root, [
    "install",
    "--save-dev",
    "--no-audit",
    "--prefer-offline",
    isPosix ? specifier : `"${specifier}"`,
  ]);
  expect(result.code, result.all).toBe(0);
  return (...args) => npm(root, ["exec", "--no", "--", "mcpb", ...args]);
}

testWith("git")(
  "it installs from a git URL",
  async () => {
    const clone = cleanCopy();
    for (const line of [
      "init -q",
      "add -A",
      "-c user.name=Test -c user.email=test@example.com commit -qm Copy",
    ])
      execFileSync("git", line.split(" "), { cwd: clone });
    const mcpb = await installed(serverProject(), `git+${pathToFileURL(clone).href}`);
    expect((await mcpb("pack", "--test")).stdout).toContain("demo-1.0.0.mcpb");
  },
  600_000,
);

test("from a tarball, its templates, the library's example and the official name all work", async () => {
  const clone = cleanCopy();
  fs.cpSync(path.join(REPO, "dist"), path.join(clone, "dist"), { recursive: true });
  write(clone, { "scripts/build.js": "// dist/ is built already." });
  expect((await npm(clone, ["pack"])).code).toBe(0);
  const tarball = path.join(
    clone,
    fs.readdirSync(clone).find((name) => name.endsWith(".tgz")),
  );

  const example = /```js\n([^]*?)```/.exec(fs.readFileSync(path.join(REPO, "docs/library.md"), "utf8"))[1];
  const script =
    'import { packExtension } from "@anthropic-ai/mcpb"; console.log(await packExtension({ extensionPath: ".", silent: true }));';
  const root = serverProject({}, { "example.mjs": example, "release.mjs": script });
  const mcpb = await installed(root, tarball);
  const run = (file) => start(process.execPath, [file], { cwd: root, env: { XDG_CONFIG_HOME: tree() } });
  expect((await run("example.mjs")).all).toMatch(/^trusted [0-9a-f]{64}\n$/);
  const { packages } = readJson(root, "node_modules/.package-lock.json");
  expect(Object.keys(packages).length).toBeLessThanOrEqual(40);
  expect(spaceTakenBy(path.join(root, "node_modules"))).toBeLessThanOrEqual(35e6);
  expect((await mcpb("init", "new", "--template", "node")).code).toBe(0);
  expect(fs.readdirSync(path.join(root, "new"))).toEqual(
    expect.arrayContaining([".gitignore", ".mcpbignore"]),
  );

  await installed(root, `@anthropic-ai/mcpb@file:${tarball}`);
  expect((await run("release.mjs")).all).toBe("true\n");
}, 600_000);
