import { execFileSync } from "node:child_process";
import zlib from "node:zlib";
import { expect, test } from "vitest";
import { json, manifest, packed, pkg, project, testWith, write } from "../helpers/index.js";
import { rawZip } from "../helpers/raw-zip.js";

const S = "h4Kp9ZsW2vQx7LmB3nTd";
const CLIENT = { installed: { client_id: "1.apps.example", client_secret: `GOCSPX-${S}` } };

test.each([
  ["oauth-client", "a.json", CLIENT],
  ["oauth-client", "wide.json", Buffer.from(`\ufeff${JSON.stringify(CLIENT)}`, "utf16le")],
  ["oauth-client", "bom.json", `\ufeff${JSON.stringify(CLIENT)}\r\n`],
  ["saved-tokens", ".cache-me", { access_token: S, refresh_token: S, expires_in: 3600 }],
  [
    "service-account",
    "ci.json",
    { type: "external_account", credential_source: { headers: { Authorization: `Bearer ${S}` } } },
  ],
  ["kubeconfig", "cluster", `kind: Config\nusers:\n- name: a\n  user:\n    token: ${S}\n`],
  ["terraform-state", "state.json", { terraform_version: "1.9.0", resources: [] }],
  ["browser-logins", "state/user.json", { cookies: [{ name: "sid", value: S }], origins: [] }],
  ["browser-logins", "jar.txt", "# Netscape HTTP Cookie File\n"],
  ["client-settings", "tools.json", { mcpServers: { a: { env: { API_KEY: S } } } }],
  ["credentials", "docker.json", { auths: { "ghcr.io": { auth: S } } }],
  ["credentials", ".streamlit/secrets.toml", `password = "${S}"`],
  ["credentials", "db_password.txt", `${S}\n`],
  ["environment", "env.local", "PORT=1\r\n"],
  ["environment", "vars.txt", `# mine\nexport API_TOKEN=${S}\n`],
])("a file of the kind %s is left out under the name %s", async (secret, name, content) => {
  const { leftOut, diagnostics, all } = await json(project({ [name]: content }), [
    "pack",
    "--dry-run",
    "--strict",
  ]);
  expect([leftOut, diagnostics]).toMatchObject([
    [{ path: name, cause: { secret } }],
    [{ code: "private-file-left-out", severity: "note" }],
  ]);
  expect(all).not.toContain(S);
});

test("it is a warning if the code names the file, and an allow-list does not bring it back as a ! line does", async () => {
  const files = { "index.js": 'read("client.json");', "client.json": CLIENT };
  expect((await packed(project(files), ["--include", "*.json"])).diagnostics).toMatchObject([
    { code: "private-file-left-out", severity: "warning" },
  ]);
  expect((await packed(project({ ...files, ".mcpbignore": "!client.json" }))).codes).toEqual([
    "secret-ships",
  ]);
});

test("the files of editors, agents and version control stay out, except as a server's templates", async () => {
  const names =
    ".vscode/a .idea/a app/.claude/a .codex/a .jj/a .specstory/a .aider.chat.history.md CLAUDE.local.md .a.js.swp mise.local.toml a.tfvars _netrc templates/.vscode/a";
  const { names: shipped, codes } = await packed(
    project(Object.fromEntries(names.split(" ").map((name) => [name, "x"]))),
  );
  expect([shipped, codes]).toEqual([["index.js", "manifest.json", "templates/.vscode/a"], []]);
});

test.each([
  ["secret-ships", "config.json", { url: `postgres://admin:${S}@db.example.org/prod` }],
  ["secret-ships", "db.js", 'connect("mysql://app:Winter2026!@db.corp.net/a");'],
  ["secret-ships", "bunfig.toml", `[install]\nregistry = { token = "${S}" }`],
  ["secret-ships", "run.xml", `<env name="API_KEY" value="${S}"/>`],
  ["secret-ships", "me.session", "x"],
  ["secret-ships", "debug.har", "{}"],
  ["secret-ships", ".my.cnf", "[client]\npassword=UfLGnhGVIVwzuMKB28"],
  ["secret-ships", "Dockerfile", `FROM a\nENV API_TOKEN ${S}`],
  ["secret-ships", "settings.xml", `<password>${S}</password>`],
  ["secret-ships", "db.json", { password: "x7$Kp!2m#Qz9@Lw4" }],
  ["secret-ships", "run.ps1", `$env:API_KEY = "${S}"`],
  ["secret-ships", "try.sh", `#!/bin/sh\ncurl -H "X-API-Key: ${S}" a`],
  ["secret-ships", "key.js", `use(process.env.API_KEY || "${S}");`],
  ["secret-ships", "hook.py", `post("https://hooks.slack.com/services/T01/B02/${S}")`],
  ["unnamed-data-ships", "users.bin", "SQLite format 3\0"],
  ["unnamed-data-ships", "backup.tgz", zlib.gzipSync("a")],
  ["unnamed-data-ships", "old", rawZip([{ name: "a" }])],
])("%s is said of %s, in the project and in its bundle", async (code, name, content) => {
  const root = project({ [name]: content });
  const { diagnostics, file } = await packed(root);
  expect(diagnostics).toMatchObject([{ code, severity: "warning", file: name }]);
  expect((await json(root, ["validate", file])).codes).toEqual([code]);
});

test("examples, placeholders, public keys, named data and dependencies' fixtures are no secrets", async () => {
  const files = {
    "index.js": 'open("words.db"); const url = `postgres://${user}:${password}@db`;',
    "words.db": "SQLite format 3\0",
    "README.md":
      "postgres://user:password@localhost/db redis://:mypassword123@host mongodb://admin:secret123@cluster0.mongodb.net",
    "client.example.json": { client_id: "a", client_secret: "YOUR_CLIENT_SECRET_1234" },
    "mcp.json": { mcpServers: { a: { env: { API_KEY: "${API_KEY}", OTHER_TOKEN: "<your-token-here>" } } } },
    "env.example": "API_TOKEN=\nPORT=3000\n",
    "de.json": { password: "Passwort", access_token: "Zugriffstoken" },
    "keys.json": {
      public_key: S,
      sort_key: S,
      token: `0x${"a1b2".repeat(10)}`,
      auth_key: "getUserAccessKeyByName",
    },
    "compose.yml": "POSTGRES_PASSWORD: postgres\nDATABASE_URL: postgres://postgres:postgres@db:5432/a\n",
    "app.js.gz": zlib.gzipSync("a"),
    "package.json": { dependencies: { lib: "1" } },
    ...pkg("node_modules/lib", {}, { "test/client.json": CLIENT, "test/a.tgz": zlib.gzipSync("a") }),
  };
  const { names, codes } = await packed(project(files));
  expect([codes, names.length]).toEqual([[], Object.keys(files).length + 1]);
});

const IGNORED = {
  ".gitignore": "dist/\n*.txt\nlocal/\n*.js\n",
  "index.js": 'require("./made"); read("words.txt");',
  "made.js": "",
  "words.txt": "",
  "dist/chunk.txt": "",
  "notes.txt": "",
  "local/plan.md": "",
};

test("files that git ignores get one warning, unless they are built, used or asked for", async () => {
  const messages = async (files, args) =>
    (await packed(project({ ...IGNORED, ...files }), args)).diagnostics.map(({ message }) => message);
  expect(await messages()).toEqual([expect.stringContaining("git ignores local/plan.md and notes.txt,")]);
  expect(await messages({ ".mcpbignore": "local/\n!notes.txt" })).toEqual([]);
  expect(await messages({}, ["--include", "notes.txt", "--include", "made.js"])).toEqual([]);
});

testWith("git")("in a repository, git itself says what it ignores", async () => {
  const root = project({ ...IGNORED, "mine.md": "" });
  for (const line of ["init -q", "add -f notes.txt local"])
    execFileSync("git", line.split(" "), { cwd: root });
  write(root, {
    ".git/info/exclude": "mine.md\n/stage/",
    "stage/index.js": "",
    "stage/a.md": "",
    "stage/manifest.json": manifest(),
    ".mcpbignore": "stage/",
  });
  expect((await packed(root)).diagnostics).toMatchObject([
    { message: expect.stringContaining("git ignores mine.md,") },
  ]);
  expect((await packed(`${root}/stage`)).codes).toEqual([]);
});

test.each([`AGE-SECRET-KEY-1${"Q7".repeat(29)}`, { kty: "EC", d: S }, btoa("-----BEGIN PRIVATE KEY-----")])(
  "a private key in another form stays out (%#)",
  async (content) => {
    expect(await packed(project({ "mine.txt": content }))).toMatchObject({
      codes: ["private-key-left-out"],
      names: ["index.js", "manifest.json"],
    });
  },
);

test.each([
  ["node_modules/probe/index.js", []],
  ["src/keys.js", ["secret-ships"]],
])("in a compiled server, a key that came from %s gives %j", async (source, codes) => {
  const key = ["-----BEGIN PRIVATE KEY-----", "MC4CAQAw".repeat(8), "-----END PRIVATE KEY-----"].join("\\n");
  const root = project({ "index.js": `// node_modules/other/index.js\n\n// ${source}\nvar key = "${key}";` });
  expect((await json(root, ["validate"])).diagnostics.map(({ code }) => code)).toEqual(codes);
});
