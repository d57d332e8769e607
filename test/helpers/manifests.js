import fc from "fast-check";
import { manifest, setting } from "./index.js";

/** A valid manifest that uses every field of its version. */
export function fullManifest(version) {
  const url = "https://example.com";
  return manifest({
    $schema: "x",
    manifest_version: version,
    display_name: "Demo",
    long_description: "Long",
    author: { name: "Demo", email: "a@example.com", url },
    repository: { type: "git", url },
    homepage: url,
    documentation: url,
    support: url,
    icon: "icon.png",
    screenshots: ["a.png"],
    config: {
      env: { A: "b" },
      platform_overrides: { win32: { command: "node", args: ["a"], env: { A: "b" } } },
    },
    tools: [{ name: "t", description: "d" }],
    tools_generated: true,
    prompts: [{ name: "p", description: "d", arguments: ["a"], text: "t" }],
    prompts_generated: false,
    keywords: ["k"],
    license: "MIT",
    compatibility: { claude_desktop: ">=1", platforms: ["linux"], runtimes: { node: ">=20", python: ">=3" } },
    user_config: {
      a: setting({ required: true, default: ["x"], multiple: true, sensitive: false, min: 1, max: 2 }),
    },
    ...(version >= "0.2" && { privacy_policies: [url] }),
    ...(version >= "0.3" && {
      icons: [{ src: "a.png", size: "16x16", theme: "dark" }],
      localization: { resources: "l/${locale}.json", default_locale: "en-US" },
      _meta: { "com.example": { a: 1 } },
    }),
  });
}

const TEXTS = [
  "",
  "x",
  "0.1",
  "0.4",
  "0.5",
  "uv",
  "node",
  "enum",
  "file",
  "darwin",
  "macos",
  "16x16",
  "16X16",
  "1x1\n",
  "${LOCALE}",
  "e",
  "zh-Hans-CN",
  "en_US",
  "a@b",
  "a..b@c.de",
  ".a@b.cd",
  "a'b@c.de",
  "a.@b.cd",
  "a@b-.cd",
  "mailto:a",
  "http://",
  " https://a.b ",
  "a:b",
  "//a.b",
  "~/x",
  "$HOME/x",
  ">=3,<4",
  "index.js",
  "${user_config.a}",
  "${",
];
const KEYS = [
  "extra",
  "dxt_version",
  "manifest_version",
  "icons",
  "_meta",
  "privacy_policies",
  "default",
  "command",
  "url",
  "type",
  "entry",
  "config",
  "secret",
  "enum",
  "displayName",
  "platforms",
  "minHostVersion",
  "python",
  "permissions",
  "constructor",
];
const value = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(...TEXTS) },
  fc.constantFrom(
    null,
    0,
    1.5,
    true,
    [],
    {},
    ["a"],
    [1],
    [{}],
    { a: "b" },
    { a: {} },
    { type: "node", main: "a.js" },
  ),
);

function* places(parent) {
  for (const key of Object.keys(parent)) {
    yield [parent, key];
    if (parent[key] && typeof parent[key] === "object") yield* places(parent[key]);
  }
}

/** The manifest after a few values have been replaced, removed or added. */
export function mutated(original, most = 2) {
  const step = fc.tuple(
    fc.noBias(fc.nat()),
    fc.constantFrom("set", "set", "remove", "add"),
    value,
    fc.constantFrom(...KEYS),
  );
  return fc.array(step, { minLength: 1, maxLength: most }).map((steps) => {
    const copy = structuredClone(original);
    for (const [index, action, replacement, extra] of steps) {
      const all = [...places(copy)];
      const [parent, key] = all[index % all.length];
      if (action === "remove") delete parent[key];
      else parent[action === "add" ? extra : key] = structuredClone(replacement);
    }
    return JSON.parse(JSON.stringify(copy));
  });
}
