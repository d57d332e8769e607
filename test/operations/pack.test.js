import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import JSZip from "jszip";
import { expect, test } from "vitest";
import {
  CLI,
  json,
  manifest,
  mcpb,
  packed,
  png,
  project,
  readJson,
  sha256,
  start,
  testWith,
  tree,
} from "../helpers/index.js";

const timeIn = async (file) => (await JSZip.loadAsync(fs.readFileSync(file))).file("index.js").date;

test("it writes <name>-<version>.mcpb here, and prints its true path and hash", async () => {
  const here = tree();
  const { stdout, stderr } = await mcpb(here, ["pack", project({}, { name: "@org/x" })]);
  expect(stdout).toMatch(
    new RegExp(`^org-x-1.0.0.mcpb\n.*2 files\n  sha256 ${sha256(path.join(here, "org-x-1.0.0.mcpb"))}\n$`),
  );
  expect(stderr).toBe("");
});

test("a name cannot lead out of the output folder, and a named output is never packed", async () => {
  const root = project({}, { name: "../../x" });
  expect((await json(root, ["pack"])).bundles[0].path).toBe(path.join(root, "x-1.0.0.mcpb"));
  const first = await json(root, ["pack", ".", "out/a.zip"]);
  expect((await json(root, ["pack", ".", "out/a.zip"])).bundles).toEqual(first.bundles);
});

test("the same input gives the same bytes", async () => {
  const files = {
    "a.txt": Array.from({ length: 900_000 }, (_, n) => n).join(),
    "b.bin": randomBytes(1_500_000),
  };
  const [one, two] = [project(files), project(files)];
  fs.utimesSync(path.join(two, "a.txt"), 1e9, 1e9);
  fs.chmodSync(path.join(two, "b.bin"), 0o600);
  const first = await packed(one, [], { env: { TZ: "UTC" } });
  expect((await packed(two, [], { env: { TZ: "Asia/Tokyo" } })).bundles[0].sha256).toBe(
    first.bundles[0].sha256,
  );
  expect(first.files["b.bin"].equals(files["b.bin"])).toBe(true);
  expect(first.files["a.txt"].toString()).toBe(files["a.txt"]);
});

testWith("taskset")("one core gives the same bytes as all", async () => {
  const root = project({ "a.txt": Array.from({ length: 900_000 }, (_, n) => n).join() });
  const cpu = /Cpus_allowed_list:\s*(\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1];
  await start("taskset", ["-c", cpu, process.execPath, CLI, "pack"], { cwd: root });
  expect(sha256(path.join(root, "demo-1.0.0.mcpb"))).toBe((await packed(root)).bundles[0].sha256);
});

test("times come from SOURCE_DATE_EPOCH, or from the files on request", async () => {
  const root = project();
  fs.utimesSync(path.join(root, "index.js"), 1e9, 1e9);
  expect(await timeIn((await packed(root, [], { env: { SOURCE_DATE_EPOCH: "1700000000" } })).file)).toEqual(
    new Date(1.7e12),
  );
  expect(await timeIn((await packed(root, ["--no-deterministic"], { env: { TZ: "UTC" } })).file)).toEqual(
    new Date(1e12),
  );
  expect((await json(root, ["pack"], { env: { SOURCE_DATE_EPOCH: "today" } })).codes).toEqual([
    "invalid-environment",
  ]);
});

test("-m, -e and --icon change the packed manifest alone", async () => {
  const root = project({
    "conf/prod.json": manifest({ name: "prod" }),
    "dist/main.js": "",
    "art/i.png": png(),
  });
  const result = await packed(root, ["-m", "conf/prod.json", "-e", "dist/main.js", "--icon", "art/i.png"]);
  const server = { entry_point: "dist/main.js", mcp_config: { args: ["${__dirname}/dist/main.js"] } };
  expect(result.manifest).toMatchObject({ name: "prod", icon: "art/i.png", server });
  expect(result.names).not.toContain("conf/prod.json");
  expect(readJson(root, "conf/prod.json")).toEqual(manifest({ name: "prod" }));
});

test("--dry-run lists what ships and why the rest does not, and writes nothing", async () => {
  const root = project({ ".env": "", "a.txt": "", ".mcpbignore": "# mine\n*.txt" });
  const { stdout } = await mcpb(root, ["pack", "--dry-run"]);
  expect(stdout).toMatch(/index\.js[^]*\.env: an environment file[^]*a\.txt: the rule "\*\.txt" on line 2/);
  expect(fs.readdirSync(root)).toHaveLength(5);
});

test("--stage-only writes a folder that no later run packs, even of another version", async () => {
  const root = project({ "old.txt": "" });
  await mcpb(root, ["pack", "--stage-only"]);
  fs.rmSync(path.join(root, "old.txt"));
  await mcpb(root, ["pack", "--stage-only"]);
  expect(fs.readdirSync(path.join(root, "demo-1.0.0"))).toEqual(["index.js", "manifest.json"]);
  fs.writeFileSync(path.join(root, "manifest.json"), JSON.stringify(manifest({ version: "2.0.0" })));
  expect((await packed(root)).names).toEqual(["index.js", "manifest.json"]);
});

test("--stage-only does not replace a folder of the user's", async () => {
  expect((await json(project({ "demo-1.0.0/mine.txt": "" }), ["pack", "--stage-only"])).codes).toEqual([
    "would-overwrite",
  ]);
});

test("without a manifest it derives one for an MCP server or a given entry, and else points to init", async () => {
  const files = { "package.json": { name: "x", version: "2.0.0", bin: "cli.js" }, "cli.js": "" };
  expect((await json(tree(files), ["pack"])).find("manifest-missing").hint).toContain("mcpb init");
  expect((await packed(tree(files), ["-e", "cli.js"])).codes).toEqual(["manifest-derived"]);
  const server = tree({ ...files, "package.json": { ...files["package.json"], mcpName: "com.example/x" } });
  expect((await packed(server)).manifest).toMatchObject({
    name: "x",
    version: "2.0.0",
    server: { entry_point: "cli.js" },
  });
});

test("a refused pack leaves the previous bundle whole", async () => {
  const root = project();
  const [bundle] = (await json(root, ["pack"])).bundles;
  fs.rmSync(path.join(root, "index.js"));
  expect(await json(root, ["pack"])).toMatchObject({ exit: 1, ok: false, bundles: [] });
  expect(sha256(bundle.path)).toBe(bundle.sha256);
});

test("an output that is one of the user's files is refused", async () => {
  const root = project();
  expect((await json(root, ["pack", ".", "manifest.json"])).codes).toEqual(["would-overwrite"]);
  expect(readJson(root, "manifest.json")).toEqual(manifest());
});
