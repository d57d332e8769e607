import type { CodeEntries } from "../entry.js";

export const projectCodes = {
  "invalid-project-file": {
    severity: "error",
    message: "{{file}} cannot be read: {{problem}}",
    hint: "correct the file",
    effect: "Without it, the project's dependencies and details are unknown.",
  },
  "invalid-config": {
    severity: "error",
    message: "in the config file, {{problem}}",
    hint: "correct it; docs/config.md lists the keys",
    effect: "A wrong option is never passed over, since the bundle would not be the one that was meant.",
  },
  "secret-in-config": {
    severity: "error",
    message: "{{key}} holds a secret, and the config file takes none",
    hint: "pass it in another way, and revoke it if it was committed",
    effect: "The config file is committed with the project, where everyone can read it.",
  },
  "include-unmatched": {
    severity: "warning",
    message: "in `include`, {{pattern}} {{problem}}",
    hint: "build the project first, or correct the pattern",
    effect: "The files that it was meant for do not ship.",
  },
  "rename-source-missing": {
    severity: "error",
    message: "{{rename}} cannot be renamed: there is no file at {{from}}",
    hint: "build the project first, or correct the path",
    effect: "The bundle would lack a file that was asked for.",
  },
  "rename-failed": {
    severity: "error",
    message: "the rename {{rename}} {{problem}}",
    hint: "correct it",
    effect: "The bundle would lack a file that was asked for, or hold the wrong one of two.",
  },
  "dependency-not-installed": {
    severity: "warning",
    message: "{{name}}, a dependency of {{owner}}, is not installed and will not ship",
    hint: "run `npm install`, or your package manager's equivalent",
    effect: "Hosts never install packages. The server fails when it comes to load this one.",
  },
  "unreached-dependencies": {
    severity: "warning",
    message: "{{file}} adds {{packages}}, {{size}}, and the server loads no code from its folder",
    hint: "list the folder, or that package.json, in .mcpbignore",
    effect: "Every user downloads the packages of a browser UI or a docs site, which the server never runs.",
  },
  "dependency-cycle": {
    severity: "error",
    message:
      "versions of {{name}} depend on each other in a circle that no folder layout without links can hold",
    hint: "run `npm dedupe`, or pin one version with `overrides`",
    effect: "A bundle holds no links, so these packages cannot all find the versions they need.",
  },
  "yarn-pnp": {
    severity: "error",
    message: "this project uses Yarn Plug'n'Play, which has no node_modules to ship",
    hint: "run `yarn config set nodeLinker node-modules` and then `yarn install`",
    effect: "Hosts start the server with plain Node, which cannot read Yarn's archives.",
  },
  "private-key-left-out": {
    severity: "warning",
    message: "{{path}} {{problem}}, and was left out",
    hint: "keep keys outside the project, or list it in .mcpbignore to silence this; if it is no secret, name it there after a `!`",
    effect: "The key does not ship. A server that reads it will not find it.",
  },
  "secret-ships": {
    severity: "warning",
    message: "{{path}} ships, and {{problem}}",
    hint: "ask the user for secrets with a `sensitive` setting, and revoke any that were published",
    effect: "Everyone who downloads the bundle can read it.",
  },
  "private-file-left-out": {
    severity: "note",
    message: "{{path}} was left out: {{what}}",
    hint: "list it in .mcpbignore to silence this; if it is no secret, name it there after a `!`",
    effect:
      "The file does not ship. It is a warning where the code names the file, since the server may then miss it.",
  },
  "unnamed-data-ships": {
    severity: "warning",
    message: "{{path}} is {{what}} that ships, and the code does not name it",
    hint: "if the server does not need it, list it in .mcpbignore",
    effect: "Everyone who downloads the bundle can read what it holds.",
  },
  "git-ignored-ships": {
    severity: "warning",
    message: "git ignores {{files}}, and the server does not seem to use {{them}}, yet {{ships}}",
    hint: "list what is private in .mcpbignore, and what is meant to ship there after a `!`; or choose files with `include`",
    effect:
      "What is kept out of a repository is often private, and everyone who downloads the bundle can read it.",
  },
  "link-left-out": {
    severity: "warning",
    message: "the link {{path}} {{problem}}, and was left out",
    hint: "copy the file into the project, or list the link in .mcpbignore",
    effect: "A bundle holds no links, and takes no files from outside the project other than dependencies.",
  },
  "link-loop": {
    severity: "error",
    message: "the link {{path}} forms a loop",
    hint: "remove the link, or list it in .mcpbignore",
    effect: "Following it would never end.",
  },
  "special-file": {
    severity: "error",
    message: "{{path}} is a pipe, socket or device, not a file",
    hint: "remove it, or list it in .mcpbignore",
    effect: "It has no content that a bundle could hold.",
  },
  "file-changed": {
    severity: "error",
    message: "{{file}} changed while it was being packed",
    hint: "let the build or watcher finish, and pack again",
    effect: "The bundle would not hold what was checked, so none is written.",
  },
  "npmignore-not-read": {
    severity: "note",
    message: "{{file}} has no effect on a bundle",
    hint: "put the patterns that you want in .mcpbignore",
    effect: "Files that only `.npmignore` or `.dxtignore` lists do ship.",
  },
  "package-json-left-out": {
    severity: "warning",
    message: "package.json says that .js files are ES modules, but is left out: {{reason}}",
    hint: "add `!package.json` to .mcpbignore",
    effect: "An older Node then reads the server as CommonJS, and stops at its first import.",
  },
  "ignore-rule-ineffective": {
    severity: "warning",
    message: "the rule {{rule}} matches nothing: {{problem}}",
    hint: "write paths from the project's root with forward slashes, and comments on lines of their own",
    effect: "The files that it was meant to leave out do ship.",
  },
} as const satisfies CodeEntries;
