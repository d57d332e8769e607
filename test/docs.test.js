import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import YAML from "yaml";
import { createProgram } from "../dist/cli/program.js";
import { explain } from "../dist/index.js";
import { REPO, start, testWith, tree } from "./helpers/index.js";

const filesUnder = (folder, ending) =>
  fs
    .readdirSync(path.join(REPO, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => path.join(REPO, folder, name));
const PAGES = [path.join(REPO, "README.md"), ...filesUnder("docs", ".md"), ...filesUnder("templates", ".md")];
const read = (file) => fs.readFileSync(file, "utf8");
const MANUAL = PAGES.map(read).join("\n");
const WORKFLOWS = [...MANUAL.matchAll(/```yaml\n([^]*?)```/g)].map(([, text]) => text);
const { commands } = createProgram();

test("every command and flag that the docs use exists", () => {
  for (const [line, name, rest] of MANUAL.matchAll(/(?:^|`|&& )mcpb ([a-z][\w-]*)([^`\n"]*)/gm)) {
    if (line.startsWith("mcpb refuses")) continue;
    const flags = commands
      .find((command) => command.name() === name)
      ?.options.flatMap(({ long, short }) => [long, short]);
    expect(flags, line).toEqual(expect.arrayContaining(rest.match(/(?<= )--?[a-z][\w-]*/g) ?? []));
  }
});

test("every option of a command and every input of the Action is in the docs", () => {
  const options = commands
    .flatMap((command) => command.options)
    .filter(({ long, short }) => !MANUAL.includes(long) && !MANUAL.includes(`${short}`));
  const inputs = Object.keys(YAML.parse(read(path.join(REPO, "action.yml"))).inputs).filter(
    (name) => !MANUAL.includes(`\`${name}\``),
  );
  expect([...options.map(({ long }) => long), ...inputs]).toEqual([]);
});

test("every link between pages leads somewhere", () => {
  const targets = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https)([^)#]+)/g)].map(([, target]) => path.resolve(page, "..", target)),
  );
  expect(targets.filter((target) => !fs.existsSync(target))).toEqual([]);
});

test("every code is raised somewhere", () => {
  const source = filesUnder("src", ".ts")
    .filter((file) => !file.includes(`${path.sep}codes${path.sep}`))
    .map(read)
    .join("\n");
  const built = /^(signature-untrusted|write-failed)$/;
  expect(
    explain()
      .codes.map(({ code }) => code)
      .filter((code) => !source.includes(`"${code}"`) && !built.test(code)),
  ).toEqual([]);
});

testWith("actionlint", "git")(
  "actionlint passes our workflows and those in the docs, against the Action's real inputs",
  async () => {
    const workflows = [...filesUnder(".github/workflows", ".yml").map(read), ...WORKFLOWS];
    const files = workflows.map((text, index) => [
      `.github/workflows/${index}.yml`,
      text.replaceAll("OWNER/mcpb-toolchain@main", "./"),
    ]);
    const root = tree({ ...Object.fromEntries(files), "action.yml": read(path.join(REPO, "action.yml")) });
    await start("git", ["init", "-q"], { cwd: root });
    expect(WORKFLOWS).toHaveLength(2);
    expect(await start("actionlint", [], { cwd: root })).toMatchObject({ code: 0, all: "" });
  },
);
