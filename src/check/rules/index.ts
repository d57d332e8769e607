import type { Rule } from "../../bundle/rule.js";
import { absolutePaths } from "./absolute-paths.js";
import { archiveForm } from "./archive-form.js";
import { commandShape } from "./command-shape.js";
import { duplicates } from "./duplicates.js";
import { entryPoint } from "./entry-point.js";
import { executableTargets } from "../../runtimes/binary/executable-targets.js";
import { fileNames } from "./file-names.js";
import { filesystemAccess } from "./filesystem-access.js";
import { hostSupport } from "./host-support.js";
import { icons } from "./icons.js";
import { importsShip } from "../../runtimes/node/rules/imports.js";
import { launchFilesShip } from "./launch-files.js";
import { localeFiles } from "./locale-files.js";
import { multipleSettings } from "./multiple-settings.js";
import { name } from "./name.js";
import { namedFiles } from "./named-files.js";
import { nativeAddons } from "./native-addons.js";
import { optionalWithoutDefault } from "./optional-without-default.js";
import { overrideDropsValues } from "./override-drops-values.js";
import { overrideKeys } from "./override-keys.js";
import { platformCommands } from "./platform-commands.js";
import { promptArguments } from "./prompt-arguments.js";
import { pythonOnMacos } from "../../runtimes/python/rules/python-on-macos.js";
import { ranges } from "./ranges.js";
import { relativePaths } from "./relative-paths.js";
import { screenshots } from "./screenshots.js";
import { secrets } from "./secrets.js";
import { settingDefaults } from "./setting-defaults.js";
import { shellVariables } from "./shell-variables.js";
import { unusedSettings } from "./unused-settings.js";
import { signature } from "./signature.js";
import { uvProject } from "../../runtimes/python/rules/uv-project.js";
import { variables } from "./variables.js";
import { version } from "./version.js";
import { packedSecrets } from "./packed-secrets.js";
import { scriptLineEnds } from "./script-line-ends.js";
import { pythonImports } from "../../runtimes/python/rules/imports.js";
import { packageJsonShips } from "../../runtimes/node/rules/package-json.js";
import { scriptPaths } from "./script-paths.js";

/** These run on a manifest file alone as well. */
export const MANIFEST_RULES: Rule[] = [
  scriptPaths,
  absolutePaths,
  commandShape,
  duplicates,
  entryPoint,
  filesystemAccess,
  hostSupport,
  icons,
  multipleSettings,
  name,
  optionalWithoutDefault,
  overrideDropsValues,
  overrideKeys,
  platformCommands,
  promptArguments,
  pythonOnMacos,
  ranges,
  relativePaths,
  secrets,
  settingDefaults,
  shellVariables,
  unusedSettings,
  variables,
  version,
];

export const FILE_RULES: Rule[] = [
  packageJsonShips,
  pythonImports,
  scriptLineEnds,
  packedSecrets,
  archiveForm,
  executableTargets,
  fileNames,
  importsShip,
  launchFilesShip,
  localeFiles,
  namedFiles,
  nativeAddons,
  screenshots,
  signature,
  uvProject,
];
