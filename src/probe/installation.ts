import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Bundle } from "../bundle/bundle.js";
import { writeEntries } from "../bundle/write-entries.js";
import { fillArguments, fillEnv, fillText, hostVariables, type SettingValues } from "../manifest/fill.js";
import { launchFor } from "../manifest/launch.js";
import { mask } from "../manifest/secrets.js";
import { manifestSecrets } from "../manifest/written-secrets.js";
import { temporaryFolder } from "../support/cleanup.js";
import type { Control } from "../support/control.js";
import { ancestors, isFolder } from "../support/files.js";
import { minimalEnvironment, userFolders } from "./environment.js";
import { savedForm, sensitiveValues } from "./settings.js";

export interface Command {
  command: string;
  args: string[];
  env: Record<string, string>;
  cwd: string;
}

/** A bundle as a host would have installed it. */
export interface Installation {
  /** The temporary folder that holds all the rest. */
  home: string;
  root: string;
  command: Command;
  secrets: string[];
  mask: (text: string) => string;
  /** An abort ends every server that was started from it. */
  control: Control;
  remove: () => void;
}

function isUsable(folder: string): boolean {
  try {
    fs.accessSync(folder, fs.constants.W_OK);
    // Node would find there the packages that the bundle lacks.
    return ![...ancestors(fs.realpathSync(folder))].some((above) =>
      isFolder(path.join(above, "node_modules")),
    );
  } catch {
    return false;
  }
}

export async function install(bundle: Bundle, given: SettingValues, control: Control): Promise<Installation> {
  const { manifest } = bundle;
  const { path: home, remove } = temporaryFolder(
    [os.tmpdir(), "/var/tmp", "/tmp", os.homedir()].find(isUsable),
  );
  const [root, cwd] = [path.join(home, "Installed Bundle"), path.join(home, "elsewhere")];
  try {
    await writeEntries(bundle.entries, root, root, control.report);
    fs.mkdirSync(cwd);
  } catch (error) {
    remove();
    throw error;
  }
  const variablesWith = (saved: SettingValues) =>
    hostVariables(manifest, root, path.sep, userFolders(), saved);
  const saved = savedForm(manifest, given, variablesWith({}));
  const variables = variablesWith(saved);
  const launch = launchFor(manifest, process.platform);
  const program = fillText(launch.command.text, variables);
  const command = {
    // Hosts bring their own Node.
    command: program === "node" ? process.execPath : program,
    args: fillArguments(
      launch.args.map(({ text }) => text),
      variables,
    ),
    env: { ...minimalEnvironment(manifest), ...fillEnv(launch.env, variables) },
    cwd,
  };
  const secrets = [...sensitiveValues(manifest, saved), ...manifestSecrets(bundle.document)];
  return { home, root, command, secrets, mask: (text) => mask(text, secrets), control, remove };
}
