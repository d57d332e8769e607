import type { Code } from "../diagnostics/catalogue.js";
import { MIB } from "../support/limits.js";
import type { Trait } from "./traits.js";

export interface Host {
  title: string;
  limits: {
    entries?: number;
    fileBytes?: number;
    unpackedBytes?: number;
    packedBytes?: number;
    manifestBytes?: number;
    ratio?: number;
  };
  /** What certainly fails there. Each text completes a sentence that starts with the title. */
  refuses: Partial<Record<Trait, string>>;
  /** What works less well there. */
  degrades: Partial<Record<Trait, string>>;
  /** The notes of a test that are warnings for this host. */
  minds?: Code[];
}

/** Its limits apply whatever `--host` says, since most bundles are made for it. */
export const DEFAULT_HOST: Host = {
  title: "Claude Desktop",
  limits: {
    entries: 100_000,
    fileBytes: 512 * MIB,
    unpackedBytes: 2048 * MIB,
    manifestBytes: MIB,
    ratio: 50,
  },
  refuses: {},
  degrades: {
    bundledCommand: "is reported to drop execute bits, which this command needs",
  },
  minds: ["output-schema-draft-07"],
};

const mpak: Host = {
  title: "mpak",
  limits: { unpackedBytes: 2048 * MIB },
  refuses: {
    pathSetting: "has no file or directory settings",
    listDefault: "refuses a list as a default",
    noArgs: "needs `args`; an empty list will do",
    noManifestVersion: "needs `manifest_version`",
    unsafeEntryPoint: "refuses an entry point that is absolute, or holds `..` or a backslash",
    rootInCommand: "does not fill in ${__dirname} in `command`",
    unscopedName: "publishes only names of the form @scope/name, in lower-case letters, digits and hyphens",
  },
  degrades: {
    overrides: "ignores `platform_overrides`",
    rootInEnv: "fills in ${__dirname} only in `args`",
    settingOutsideEnv: "fills in settings only in `env`",
  },
};

export const HOSTS = {
  "claude-desktop": DEFAULT_HOST,
  "claude-code": {
    title: "Claude Code",
    limits: { entries: 100_000, fileBytes: 512 * MIB, unpackedBytes: 1024 * MIB, ratio: 50 },
    refuses: {
      uv: "2.1.358 refuses the server type uv",
      icons: "2.1.358 refuses `icons`",
      localization: "2.1.358 refuses `localization`",
      meta: "2.1.358 refuses `_meta`",
    },
    degrades: {},
  },
  mpak,
  nimblebrain: {
    title: "NimbleBrain",
    limits: mpak.limits,
    refuses: {
      ...mpak.refuses,
      noHostVersion: "needs `host_version` here",
      incompletePlacement: "needs `slot` and `resourceUri` in each placement",
      unknownPlacementKey: "refuses this key in a placement",
    },
    degrades: {
      ...mpak.degrades,
      badPlacementUri: "drops a placement whose URI is not ui://<authority>/<path>",
      secondAuthority: "drops a placement that names a second authority",
      unnamedApp: "shows no UI without a `name` here",
      outdatedAppKey: "does not read this key, which older docs teach",
    },
  },
  smithery: {
    title: "Smithery",
    limits: { packedBytes: 25 * MIB },
    refuses: { uvWithoutBin: "refuses the server type uv, unless the bundle has a bin/ folder" },
    degrades: {
      overrides: "ignores `platform_overrides`",
      homeOrSeparator: "leaves ${HOME} and ${/} unfilled",
      listSetting: "joins the values of a list with commas",
      listedTools: "is reported to refuse publishing unless `tools` is empty",
    },
  },
  windows: {
    title: "Windows",
    limits: {},
    refuses: {
      noStaticResponses: "needs the results of initialize and tools/list as static responses in `_meta`",
    },
    degrades: {
      otherServerInfo:
        "takes the server out of its default mode when this differs from the static serverInfo",
      unlistedTool: "takes the server out of its default mode when a tool is not in the static tools/list",
    },
  },
} satisfies Record<string, Host>;
