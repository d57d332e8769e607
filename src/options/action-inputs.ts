import { PATH, SWITCH, TEXT, type Kind } from "./kinds.js";
import { kebabCase, type Option, type Rows } from "./option.js";
import { COMMANDS } from "./table.js";

const SWITCH_OR_COMMAND: Kind<boolean | string> = {
  ...SWITCH,
  expected: "true, false or a command",
  // Someone who writes yes means true, and not the program of that name.
  read: (given) =>
    SWITCH.read(given) ?? (/^(y|n|yes|no|on|off|0|1)$/i.test(String(given)) ? undefined : TEXT.read(given)),
};

/** The Action's own inputs. One here stands in for an option of `pack` that has its name. */
export const OWN_INPUTS = {
  directory: { kind: PATH, about: "the project's folder", default: "." },
  output: {
    kind: PATH,
    about:
      "the file to write, from the project's folder; it may hold {name}, {version}, {target}, {os} and {arch}",
  },
  build: {
    kind: SWITCH_OR_COMMAND,
    about: "pack the project; a command builds it first, and with false, bundle-path is used",
    default: "true",
  },
  bundlePath: { kind: PATH, about: "an existing bundle, with build: false" },
  install: {
    kind: SWITCH,
    about:
      "install a Node project's dependencies, and for a build its dev dependencies too; with auto, only if there is no node_modules",
    default: "auto",
  },
  vendor: {
    kind: SWITCH,
    about:
      "install a Python server's dependencies into the bundle; with auto, for type python unless they are there",
    default: "auto",
  },
  pythonVersion: { kind: TEXT, about: "the Python to vendor for", default: "3.13" },
  cert: { kind: TEXT, about: "the signing certificate, as PEM or a path" },
  key: { kind: TEXT, about: "its private key, as PEM or a path" },
  intermediates: { kind: TEXT, about: "the certificates between it and a root, as PEM or a path" },
  pkcs12: { kind: TEXT, about: "the key and certificates as PKCS#12, in base64 or as a path" },
  keyPassphrase: { kind: TEXT, about: "the passphrase of key or pkcs12" },
  signerCommand: { kind: TEXT, about: "a command that signs what it reads on stdin, in place of key" },
  compareWith: { kind: PATH, about: "an earlier bundle; what has changed since goes into the job's summary" },
  sbom: {
    kind: SWITCH,
    about: "write a CycloneDX file beside each bundle, which upload attaches too",
    default: "false",
  },
  attest: {
    kind: SWITCH,
    about: "attest the bundles' provenance after signing; it needs the permissions id-token and attestations",
    default: "false",
  },
  upload: {
    kind: SWITCH,
    about: "attach the bundle to the release that started the run, or to that of the pushed tag",
    default: "false",
  },
  token: { kind: TEXT, about: "the token to upload with", default: "${{ github.token }}" },
  announce: { kind: SWITCH, about: "tell the mpak registry of the release", default: "false" },
  announceUrl: {
    kind: TEXT,
    about: "the registry's endpoint",
    default: "https://registry.mpak.dev/v1/bundles/announce",
  },
  announceRequired: { kind: SWITCH, about: "fail if announcing fails", default: "false" },
  platformOs: {
    kind: TEXT,
    about: "the system to announce; by default the bundle's own, or else the runner's",
  },
  platformArch: {
    kind: TEXT,
    about: "the CPU to announce; by default the bundle's own, or else the runner's",
  },
} satisfies Rows;

/** The options of `pack` that are inputs too. */
export const PACK_INPUTS: Rows = Object.fromEntries(
  Object.entries<Option>(COMMANDS.pack.options).filter(
    ([key, { kind, input }]) => (kind.flag ?? kind.input) && input !== false && !(key in OWN_INPUTS),
  ),
);

/** They reach only the step that needs them, and not the one that runs packages' install scripts. */
export const SECRET_INPUTS = [
  "key",
  "pkcs12",
  "keyPassphrase",
  "signerCommand",
  "token",
  "set",
  "env",
  "args",
  "calls",
];

export const inputVariable = (key: string) => `INPUT_${kebabCase(key).toUpperCase().replaceAll("-", "_")}`;
