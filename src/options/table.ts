// Every option, once. The flags, the library's options and their types, the config file's keys and schema, the Action's
// inputs and docs/options.md come from here: after a change, run `npm run generate`.
import { HOSTS } from "../hosts/profiles.js";
import { MANIFEST_VERSIONS } from "../manifest/schema.js";
import type { Ask } from "../scaffold/questions.js";
import { TEMPLATE_NAMES } from "../scaffold/template-names.js";
import { isObject } from "../support/json.js";
import type { Progress, SendSignal } from "../support/progress.js";
import {
  callback,
  CALLS,
  CREDENTIAL,
  CREDENTIALS,
  JSON_OBJECT,
  NAMES,
  NAMES_OR_OFF,
  oneOf,
  orOff,
  PATH,
  PATHS,
  programmatic,
  SECONDS,
  SWITCH,
  SWITCH_OR_NAMES,
  TEXT,
  TEXTS,
  VARIABLES,
  VERSION,
} from "./kinds.js";
import type { CommandRows, OptionValues, Rows } from "./option.js";

const THIS_FOLDER = "this folder";

const CONTROL = {
  signal: {
    kind: programmatic<AbortSignal>("AbortSignal", "an AbortSignal", (given) => given instanceof AbortSignal),
    about: "stop the work, which then fails with the code `aborted`",
  },
  onProgress: { kind: callback<Progress>("Progress"), about: "hear of long work" },
} satisfies Rows;

/** What is taken from a project's folder. */
export const FILES = {
  config: {
    kind: orOff(PATH),
    value: "file",
    about: "read options from this file; --no-config reads none",
    default: "the project's mcpb.config.json",
    isForOneRun: true,
  },
  manifest: { kind: PATH, short: "m", value: "file", about: "ship this file as manifest.json" },
  entry: { kind: PATH, short: "e", value: "file", about: "use this entry point in the packed manifest" },
  icon: { kind: PATH, value: "file", about: "use this icon in the packed manifest" },
  include: {
    kind: PATHS,
    value: "glob",
    about: "of the project's own files, ship only these and what the manifest names; it may be repeated",
  },
  rename: {
    kind: PATHS,
    value: "from=to",
    about: "put a file or folder elsewhere in the bundle; it may be repeated",
  },
  includeDev: { kind: SWITCH, about: "keep dev dependencies" },
} satisfies Rows;

const RELEASE = {
  build: {
    kind: orOff(TEXT),
    value: "command",
    about: "run this in the project first; validate and inspect do not",
  },
  setVersion: {
    kind: TEXT,
    value: "version|project|git",
    about: "give the packed manifest this version, the project's own, or that of the git tag",
  },
  buildId: {
    kind: NAMES,
    value: "id",
    about: "of GoReleaser's builds, merge this one; it may be repeated",
    goesWith: ["mergeFrom"],
  },
} satisfies Rows;

/** With `FILES`, all that decides what a project's bundle holds. */
const BUILD = {
  ...FILES,
  ...RELEASE,
  trim: { kind: SWITCH, about: "ship only the files that a Node server can reach, and rewrite none" },
  bundle: {
    kind: SWITCH,
    about: "compile a Node server into one file where that changes nothing, and trim the rest",
  },
  keep: {
    kind: PATHS,
    value: "package|glob",
    about: "when trimming or compiling, keep this package or these files as they are; it may be repeated",
    goesWith: ["trim", "bundle", "sea"],
  },
  vendor: { kind: SWITCH, about: "install a Python server's dependencies into the bundle" },
  pythonVersion: {
    kind: VERSION,
    value: "x.y",
    about: "the Python that --vendor takes wheels for",
    default: "this machine's",
    goesWith: ["vendor"],
  },
  sea: {
    kind: SWITCH_OR_NAMES,
    value: "targets",
    about:
      "build single executables that need no Node, for this machine or for targets such as linux-x64,win32-x64",
  },
  nodeVersion: {
    kind: TEXT,
    value: "version",
    about: "the Node that --sea builds from",
    default: "22",
    goesWith: ["sea"],
  },
  mergeFrom: { kind: PATH, value: "dir", about: "add the executables under <dir>/<target>/" },
} satisfies Rows;

const TARGET = {
  target: {
    kind: NAMES_OR_OFF,
    value: "list",
    about:
      "ship native dependencies for these platforms: targets such as darwin-arm64, systems such as win32, or all",
  },
} satisfies Rows;
/** For the commands whose argument is called `target`. */
const TARGET_BESIDE_ARGUMENT = { targets: { ...TARGET.target, spelt: "target" } } satisfies Rows;

const SYNC = {
  sync: { kind: SWITCH, about: "bring the packed manifest up to date with the server" },
  keepDescriptions: { kind: SWITCH, about: "when syncing, keep the descriptions that the manifest has" },
} satisfies Rows;
const SPLIT = {
  split: { kind: SWITCH, about: "make one bundle for each target", goesWith: ["target", "sea", "mergeFrom"] },
} satisfies Rows;

const SERVER = {
  set: { kind: TEXTS, value: "key=value", about: "give the server a setting; repeat it for a list" },
  env: { kind: VARIABLES, value: "key=value", about: "give the server a variable; it may be repeated" },
  isolate: { kind: SWITCH, about: "give the server a throwaway home folder" },
  timeout: { kind: SECONDS, value: "seconds", about: "how long to wait for each answer", default: "60" },
} satisfies Rows;

const SMOKE_TEST = {
  call: {
    kind: TEXT,
    value: "tool",
    about: "call this tool in the test; it may be repeated, each with its --args and --expect after it",
    goesWith: ["test"],
  },
  args: {
    kind: JSON_OBJECT,
    value: "json",
    about: "the tool's arguments, as a JSON object",
    goesWith: ["call"],
  },
  expect: {
    kind: { ...TEXTS, type: "string | string[]" },
    value: "text",
    about: "fail unless the tool's answer holds this text",
    goesWith: ["call"],
  },
  calls: {
    kind: CALLS,
    about: "call these tools in the test, in order: a list of tool, args and expect",
    goesWith: ["test"],
  },
  quick: { kind: SWITCH, about: "test a plain start alone, and none of a host's conditions" },
} satisfies Rows;

export const CHECKS = {
  host: {
    kind: { ...NAMES, type: "string | string[]" },
    value: "name",
    about: `add a host's rules: ${Object.keys(HOSTS).join(", ")}`,
  },
  strict: { kind: SWITCH, about: "fail on warnings too" },
  ignore: { kind: NAMES, value: "code", about: "hide the findings with this code; it may be repeated" },
} satisfies Rows;

const OUTPUT = {
  outDir: { kind: PATH, short: "o", value: "dir", about: "write into this folder", input: false },
  force: { kind: SWITCH, about: "replace an output that mcpb did not write" },
} satisfies Rows;

const PROJECT = {
  directory: { kind: PATH, value: "dir", about: "the project", default: THIS_FOLDER },
} satisfies Rows;
const BUNDLE = {
  bundle: { kind: PATH, value: "bundle", about: "the bundle's file", required: true },
} as const satisfies Rows;
const STARTED = {
  target: {
    kind: PATH,
    value: "bundle|dir",
    about: "what to start; this runs its code, and is no sandbox",
    default: THIS_FOLDER,
  },
} satisfies Rows;

/** In the order that the help lists them. */
export const COMMANDS = {
  init: {
    about: "write a manifest for a project, or a whole new project",
    arguments: PROJECT,
    options: {
      template: { kind: oneOf(TEMPLATE_NAMES, "TemplateName"), value: "name", about: "start a new project" },
      manifestVersion: {
        kind: { ...oneOf(MANIFEST_VERSIONS, "string"), choices: undefined },
        value: "version",
        about: "write this version",
        default: "the lowest from 0.3 that serves",
      },
      force: { kind: SWITCH, about: "replace files that exist; the lines of an ignore file are kept" },
      ask: {
        kind: callback<Ask>("Ask"),
        about: "ask for what cannot be found; without it, a stand-in is written and reported",
      },
      ...CONTROL,
    },
  },
  validate: {
    about: "check a project, a bundle, or a manifest file alone",
    arguments: {
      paths: {
        kind: TEXTS,
        value: "path...",
        about: "projects, bundles or manifest files",
        default: THIS_FOLDER,
      },
    },
    options: {
      ...CHECKS,
      fix: { kind: SWITCH, about: "apply the safe fixes to the manifest first", isForOneRun: true },
      force: {
        kind: SWITCH,
        about: "with --fix, rewrite a file that does not look like a bundle's manifest",
        isForOneRun: true,
      },
      ...BUILD,
      ...TARGET,
      ...SPLIT,
      ...SYNC,
      ...CONTROL,
    },
  },
  pack: {
    about: "build <name>-<version>.mcpb from a project",
    arguments: {
      ...PROJECT,
      output: {
        kind: PATH,
        value: "output",
        about: "the file to write; it may hold {name}, {version}, {target}, {os} and {arch}",
      },
    },
    options: {
      ...BUILD,
      ...TARGET,
      ...SPLIT,
      ...SYNC,
      test: { kind: SWITCH, about: "start the bundle, and write it only if it passes" },
      ...SMOKE_TEST,
      ...SERVER,
      ...CHECKS,
      ...OUTPUT,
      dryRun: {
        kind: SWITCH,
        about: "list what would ship, and why the rest would not",
        conflicts: "stageOnly",
        input: false,
      },
      stageOnly: {
        kind: SWITCH,
        about: "write the folder <name>-<version>/ instead of an archive",
        input: false,
      },
      deterministic: { kind: SWITCH, isOn: true, about: "keep real file times", input: false },
      ...CONTROL,
    },
  },
  mergeFrom: {
    about: "add executables for several platforms",
    arguments: {
      binaries: {
        kind: PATH,
        value: "binaries",
        about: "the folder that holds <target>/<executable>",
        required: true,
      },
      target: { kind: PATH, value: "project|bundle", about: "what to add them to", default: THIS_FOLDER },
      output: {
        kind: PATH,
        value: "output",
        about: "the file to write",
        default: "<name>-<version>.mcpb, or the bundle itself",
      },
    },
    options: { ...FILES, ...RELEASE, ...SPLIT, ...CHECKS, ...OUTPUT, ...CONTROL },
  },
  inspect: {
    about: "show what a bundle is, runs, asks for and weighs",
    aliases: ["info"],
    arguments: {
      target: { kind: PATH, value: "bundle|dir", about: "a bundle, or a project", required: true },
    },
    options: {
      files: { kind: SWITCH, about: "list every file too", isForOneRun: true },
      why: {
        kind: TEXT,
        value: "package|file",
        about: "say why this ships and what it weighs, or what left it out",
        isForOneRun: true,
      },
      html: {
        kind: PATH,
        value: "file",
        about: "write a report, as one page that loads nothing",
        isForOneRun: true,
      },
      force: { ...OUTPUT.force, isForOneRun: true },
      ...BUILD,
      ...TARGET_BESIDE_ARGUMENT,
      ...SYNC,
      ...CONTROL,
    },
  },
  diff: {
    about: "show what an update changes, and what it breaks",
    arguments: {
      old: { kind: PATH, value: "old", about: "the earlier bundle or project", required: true },
      new: { kind: PATH, value: "new", about: "the later one", required: true },
    },
    options: {
      check: {
        kind: SWITCH,
        about: "fail on a breaking change that the version does not announce",
        isForOneRun: true,
      },
      run: {
        kind: SWITCH,
        about: "start both servers, and compare their real lists and schemas; this runs their code",
        isForOneRun: true,
      },
      ...SERVER,
      ...BUILD,
      ...TARGET_BESIDE_ARGUMENT,
      ...CONTROL,
    },
  },
  sbom: {
    about: "list the packages that ship, as CycloneDX JSON",
    arguments: {
      target: { kind: PATH, value: "bundle|dir", about: "a bundle, or a project", default: THIS_FOLDER },
    },
    options: {
      output: {
        kind: PATH,
        short: "o",
        value: "file",
        about: "write this file, instead of printing",
        isForOneRun: true,
      },
      force: { ...OUTPUT.force, isForOneRun: true },
      ...BUILD,
      ...TARGET_BESIDE_ARGUMENT,
      ...CONTROL,
    },
  },
  unpack: {
    about: "extract a bundle, checking every byte",
    arguments: {
      ...BUNDLE,
      directory: { kind: PATH, value: "dir", about: "where to", default: THIS_FOLDER },
    },
    options: { force: { kind: SWITCH, about: "replace files that differ" }, ...CONTROL },
  },
  test: {
    about: "start a bundle as a host would, and report",
    arguments: STARTED,
    options: {
      ...SMOKE_TEST,
      ...SERVER,
      ...CHECKS,
      ...BUILD,
      ...TARGET_BESIDE_ARGUMENT,
      ...SPLIT,
      ...SYNC,
      ...CONTROL,
    },
  },
  run: {
    about: "serve a bundle on stdio, for any MCP client",
    arguments: STARTED,
    options: {
      set: SERVER.set,
      env: SERVER.env,
      isolate: SERVER.isolate,
      ignore: CHECKS.ignore,
      ...BUILD,
      ...SYNC,
      onStart: {
        kind: callback<(send: SendSignal) => void>("(send: SendSignal) => void"),
        about: "get a function that sends the server a signal",
      },
      ...CONTROL,
    },
  },
  sync: {
    about: "bring the manifest up to date with the project and its server",
    arguments: PROJECT,
    options: {
      check: {
        kind: SWITCH,
        about: "change nothing, and fail if the manifest is out of date",
        isForOneRun: true,
      },
      keepDescriptions: SYNC.keepDescriptions,
      ...SERVER,
      host: { ...CHECKS.host, about: "with windows, write the static responses too" },
      ignore: CHECKS.ignore,
      ...BUILD,
      ...CONTROL,
    },
  },
  sign: {
    about: "sign a bundle in place",
    arguments: BUNDLE,
    options: {
      cert: { kind: CREDENTIAL, short: "c", value: "file", about: "the certificate", default: "cert.pem" },
      key: { kind: CREDENTIAL, short: "k", value: "file", about: "its private key", default: "key.pem" },
      intermediate: {
        kind: CREDENTIALS,
        short: "i",
        value: "files",
        about: "the certificates between it and a root",
      },
      selfSigned: { kind: SWITCH, about: "use your own key, made on first use" },
      pkcs12: {
        kind: CREDENTIAL,
        value: "file",
        about: "take the key and certificates from a .p12 or .pfx file",
      },
      signerCommand: { kind: TEXT, value: "command", about: "have this command sign what it reads on stdin" },
      prepare: {
        kind: PATH,
        value: "file",
        about: "write the bytes that a signing service must sign, and leave the bundle as it is",
      },
      signature: {
        kind: PATH,
        value: "file",
        about: "check that service's finished CMS against the bundle, and put it in",
      },
      force: {
        kind: SWITCH,
        about: "sign an archive that has no manifest; with --prepare, replace any file",
      },
      passphrase: {
        kind: { ...TEXT, flag: undefined },
        about: "the passphrase of an encrypted key",
        default: "MCPB_KEY_PASSPHRASE",
      },
      askPassphrase: {
        kind: callback<() => Promise<string>>("() => Promise<string>"),
        about: "ask for the passphrase, if the key is encrypted and none was given",
      },
      ...CONTROL,
    },
    footer: "The passphrase of an encrypted key comes from a prompt, or from MCPB_KEY_PASSPHRASE.",
  },
  verify: {
    about: "check that a bundle is intact and its signer trusted",
    arguments: BUNDLE,
    options: {
      ca: { kind: TEXTS, value: "file", about: "trust these root certificates, not the system's" },
      fingerprint: { kind: TEXTS, value: "sha256", about: "trust the signer with this certificate" },
      ...CONTROL,
    },
  },
  unsign: { about: "remove a bundle's signature", arguments: BUNDLE, options: { signal: CONTROL.signal } },
  clean: { about: "repack a bundle without its dev dependencies", arguments: BUNDLE, options: CONTROL },
  serverJson: {
    about: "write the MCP registry's entry for bundles",
    arguments: {
      bundles: { kind: TEXTS, value: "bundle...", about: "the bundles of one release", required: true },
    },
    options: {
      url: {
        kind: TEXT,
        value: "url",
        about: "where each will be downloaded from; it may hold {file} and {version}",
      },
      name: { kind: TEXT, value: "name", about: "the registry name, such as io.github.owner/server" },
      description: { kind: TEXT, value: "text", about: "at most 100 characters", default: "the manifest's" },
      output: {
        kind: PATH,
        short: "o",
        value: "file",
        about: "write or update this server.json, instead of printing",
      },
      force: { kind: SWITCH, about: "replace an output that is no server.json" },
      ...CONTROL,
    },
  },
  export: {
    about: "write a project or a bundle as a plugin's folder",
    arguments: {
      target: { kind: PATH, value: "bundle|dir", about: "a bundle, or a project", default: THIS_FOLDER },
      directory: { kind: PATH, value: "out", about: "the plugin's folder", default: "<name>-plugin" },
    },
    options: {
      to: {
        kind: oneOf(["claude-plugin"] as const, '"claude-plugin"'),
        value: "form",
        about: "what to write",
        default: "claude-plugin",
        isForOneRun: true,
      },
      check: {
        kind: SWITCH,
        about: "write nothing, and fail if the folder is out of date",
        isForOneRun: true,
      },
      force: { ...OUTPUT.force, isForOneRun: true },
      strict: { ...CHECKS.strict, isForOneRun: true },
      ignore: CHECKS.ignore,
      ...BUILD,
      ...TARGET_BESIDE_ARGUMENT,
      ...CONTROL,
    },
  },
  announce: {
    about: "tell the mpak registry of a release",
    arguments: { bundle: { ...BUNDLE.bundle, about: "the same file as the release's asset" } },
    options: {
      registry: { kind: TEXT, value: "url", about: "the registry", default: "https://registry.mpak.dev" },
      tag: { kind: TEXT, value: "tag", about: "the release's tag", default: "the workflow's, or v<version>" },
      os: { kind: TEXT, value: "system", about: "darwin, linux, win32 or any", default: "from the bundle" },
      arch: { kind: TEXT, value: "cpu", about: "x64, arm64 or any", default: "from the bundle" },
      dryRun: { kind: SWITCH, about: "print the request, and send nothing" },
      assumed: {
        kind: programmatic<{ os: string; arch: string }>(
          "{ os: string; arch: string }",
          "an object with os and arch",
          (given) => isObject(given) && typeof given.os === "string" && typeof given.arch === "string",
        ),
        about: "the platform of a bundle that says nothing of its own",
        default: "any",
      },
      retryPause: {
        kind: programmatic<number>(
          "number",
          "a number of milliseconds",
          (given) => typeof given === "number" && given >= 0,
        ),
        about: "the first pause before a retry, in milliseconds; later ones are multiples of it",
        default: "1000",
      },
      onToken: {
        kind: callback<(token: string) => void>("(token: string) => void"),
        about: "get the OIDC token, so that a CI runner can be told to mask it",
      },
      ...CONTROL,
    },
  },
  explain: {
    about: "say what a diagnostic means and how to fix it",
    arguments: {
      code: { kind: TEXT, value: "code", about: "a diagnostic's code", default: "list them all" },
    },
    options: { signal: CONTROL.signal },
  },
} as const satisfies Record<string, CommandRows>;

export type CommandName = keyof typeof COMMANDS;
export type OptionsOf<Name extends CommandName> = OptionValues<
  (typeof COMMANDS)[Name]["arguments"] & (typeof COMMANDS)[Name]["options"]
>;

export const COMMAND_NAMES = Object.keys(COMMANDS) as CommandName[];
