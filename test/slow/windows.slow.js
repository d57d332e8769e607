// Needs Linux x64, micromamba, and these Debian packages: wine wine64 binutils
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { executable } from "../helpers/executables.js";
import { CLI, project, start, tree } from "../helpers/index.js";
import { SERVERS, wrapperProject } from "../helpers/real-servers.js";
import { serverProject } from "../helpers/server.js";
import { installUnderWine } from "./wine.js";

const home = fs.mkdtempSync(path.join(os.tmpdir(), "wine-"));
let wine;
beforeAll(() => void (wine = installUnderWine(home)), 900_000);
afterAll(() => {
  wine?.stop();
  fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
});

async function hashOnLinux(root, flags = []) {
  const { stdout } = await start(process.execPath, [CLI, "pack", root, "--json", ...flags], { cwd: tree() });
  return JSON.parse(stdout).bundles[0].sha256;
}

test.each([[[]], [["--bundle"]]])(
  "a real server is packed with %j and tested, with the bytes that Linux gives",
  async (flags) => {
    const root = wrapperProject(SERVERS[0]);
    const { exit, tools, bundles } = wine.json(root, ["pack", "--test", ...flags]);
    expect([exit, tools.length, bundles[0].sha256]).toEqual([
      0,
      SERVERS[0].tools,
      await hashOnLinux(root, flags),
    ]);
  },
);

test("a program gets its execute bit, and desktop.ini stays out", async () => {
  const root = project({
    "server/app": executable("linux-x64"),
    "server/launch.sh": "#!/bin/sh\n",
    "desktop.ini": "",
  });
  for (const name of ["app", "launch.sh"]) fs.chmodSync(path.join(root, "server", name), 0o755);
  const [bundle] = wine.json(root, ["pack", ".", "a.mcpb"]).bundles;
  expect(bundle.sha256).toBe(await hashOnLinux(root));
  const { files } = wine.json(root, ["inspect", "a.mcpb", "--files"]);
  expect(files.map((file) => [file.path, file.executable])).toEqual([
    ["index.js", false],
    ["manifest.json", false],
    ["server/app", true],
    ["server/launch.sh", true],
  ]);
});

test("a server that outlives its input is ended, though Wine's taskkill cannot do it", () => {
  const root = serverProject({ before: "setInterval(() => {}, 1000);" });
  expect(wine.json(root, ["test", "."])).toMatchObject({ exit: 0, server: { name: "demo" } });
});

test("it stages twice, signs and cleans in place", () => {
  const root = serverProject();
  const lines = [
    "pack --stage-only",
    "pack --stage-only",
    "pack . a.mcpb",
    "sign a.mcpb --self-signed",
    "clean a.mcpb",
    "validate a.mcpb",
  ];
  expect(lines.map((line) => wine.json(root, line.split(" ")).exit)).toEqual(lines.map(() => 0));
});
