import path from "node:path";
import { launches, type Launch, type Word } from "./launch.js";
import type { Manifest } from "./types.js";
import { BUNDLE_ROOT } from "./variables.js";

/** A file of the bundle that a launch command runs. */
export interface LaunchFile extends Word {
  /** From the bundle's root. */
  path: string;
  role: "command" | "script";
  /** Found only if the server happens to start in the bundle's folder. */
  relative: boolean;
  /** The program that runs a script. */
  runner?: string;
}

interface Runner {
  names: RegExp;
  /** Flags that take the next argument. */
  withValue?: RegExp;
  /** Flags after which no script follows. */
  inline?: RegExp;
  /** Words that come before the script. */
  subcommand?: RegExp;
  /** What a script looks like, for a program that also runs other things. */
  script?: RegExp;
}

const SHELLS = /^(sh|bash|zsh|dash|cmd|powershell|pwsh)$/;
const RUNNERS: Runner[] = [
  {
    names: /^node(js)?$/,
    withValue:
      /^(-r|-C|--(require|import|loader|experimental-loader|conditions|env-file(-if-exists)?|title|disable-warning|input-type|max-old-space-size|dns-result-order))$/,
    inline: /^(-e|-p|--eval|--print|--run)(=|$)/,
  },
  { names: /^(python[\d.]*w?|py)$/, withValue: /^-[WX]$/, inline: /^-[A-Za-z]*[cm]/ },
  { names: /^(sh|bash|zsh|dash)$/, withValue: /^-o$/, inline: /^-[a-z]*c/ },
  { names: /^cmd$/, subcommand: /^\/[a-z]$/i, script: /^[^&|"]+\.(cmd|bat|exe)$/i },
  {
    names: /^(powershell|pwsh)$/,
    withValue: /^-(ExecutionPolicy|WindowStyle)$/i,
    inline: /^-c(ommand)?$/i,
    script: /\.ps1$/i,
  },
  { names: /^(bun|deno|tsx)$/, subcommand: /^run$/, script: /^(?!\w+:).*\.[cm]?[jt]s$/ },
  {
    names: /^(ruby|php|perl|dotnet|java)$/,
    withValue: /^-(cp|classpath|I|d)$/,
    script: /\.(rb|php|phar|pl|dll|jar)$/,
  },
  {
    names: /^uv$/,
    withValue:
      /^(-p|-w|--(directory|project|python|with|with-requirements|with-editable|extra|group|package|env-file|index|index-url|cache-dir))$/,
    inline: /^(-m|-c|--module)$/,
    subcommand: /^(run|python[\d.]*)$/,
    script: /\.py$/,
  },
];

/** "node" for "/usr/bin/node" and "NODE.EXE" alike. */
export function programName(command: string): string {
  return (command.split(/[\\/}]/).at(-1) ?? "").toLowerCase().replace(/\.(exe|cmd)$/, "");
}

export const isShell = (command: string) => SHELLS.test(programName(command));
export const isRunner = (command: string) => RUNNERS.some(({ names }) => names.test(programName(command)));
export const isAbsolutePath = (text: string) => /^([\\/]|[A-Za-z]:[\\/])/.test(text);

/** Where a text points within the bundle. It is undefined for a path elsewhere, or one that is known only at run time. */
export function pathInBundle(text: string): { path: string; relative: boolean } | undefined {
  const slashed = text.replace(/\$\{(\/|pathSeparator)\}|\\/g, "/");
  const anchored = slashed === BUNDLE_ROOT || slashed.startsWith(`${BUNDLE_ROOT}/`);
  const rest = anchored ? `.${slashed.slice(BUNDLE_ROOT.length)}` : slashed;
  if (rest === "" || /\$\{|^[~$%]/.test(rest) || isAbsolutePath(rest)) return undefined;
  return { path: path.posix.normalize(rest).replace(/(.)\/$/, "$1"), relative: !anchored };
}

/** The argument that the command runs as its script. */
export function scriptArgument({ command, args }: Launch): Word | undefined {
  if (programName(command.text) === "npx")
    return args.find(
      (_, index) =>
        /^(tsx|ts-node)$/.test(args[index - 1]?.text ?? "") && /\.[cm]?ts$/.test(args[index]?.text ?? ""),
    );
  const runner = RUNNERS.find(({ names }) => names.test(programName(command.text)));
  if (!runner) return undefined;
  for (let index = 0; index < args.length; index++) {
    const text = args[index]?.text ?? "";
    if (runner.inline?.test(text)) return undefined;
    if (runner.withValue?.test(text)) index++;
    else if (text.startsWith("-") || runner.subcommand?.test(text)) continue;
    else {
      // After a flag that we do not know, a bare word may be its value.
      const afterFlag = args[index - 1]?.text.startsWith("--") && !/[./\\]/.test(text);
      if (!afterFlag) return (runner.script?.test(text) ?? true) ? args[index] : undefined;
    }
  }
  return undefined;
}

/** The value of `--name VALUE` or `--name=VALUE`. */
export function flagValue({ args }: Launch, name: string): string | undefined {
  const index = args.findIndex(({ text }) => text === name || text.startsWith(`${name}=`));
  const text = args[index]?.text;
  return text === name ? args[index + 1]?.text : text?.slice(name.length + 1);
}

function scriptFile(launch: Launch): LaunchFile | undefined {
  const script = scriptArgument(launch);
  const runner = programName(launch.command.text).replace("nodejs", "node");
  let place = script && pathInBundle(script.text);
  const directory = runner === "uv" ? flagValue(launch, "--directory") : undefined;
  if (place?.relative && directory !== undefined) {
    const base = pathInBundle(directory);
    place = base && { path: path.posix.join(base.path, place.path), relative: base.relative };
  }
  return script && place && { ...script, ...place, role: "script", runner };
}

export function launchFiles(launch: Launch): LaunchFile[] {
  const { command } = launch;
  const place = /[\\/]|\$\{pathSeparator\}/.test(command.text) ? pathInBundle(command.text) : undefined;
  const script = scriptFile(launch);
  return [
    ...(place ? [{ ...command, ...place, role: "command" as const }] : []),
    ...(script ? [script] : []),
  ];
}

/** What Node's own flags make it load first. Node looks for a bare or relative name from the working directory. */
export function preloadedFiles(launch: Launch): LaunchFile[] {
  const script = programName(launch.command.text) === "node" ? scriptArgument(launch) : undefined;
  const flags = script ? launch.args.slice(0, launch.args.indexOf(script)) : [];
  return flags.flatMap((flag, index) => {
    const [isPreload, attached] =
      /^(?:-r|--(?:require|import|loader|env-file))(?:=(.*))?$/.exec(flag.text) ?? [];
    const word = attached === undefined ? flags[index + 1] : { ...flag, text: attached };
    const place = isPreload && word && !/^\w+:/.test(word.text) ? pathInBundle(word.text) : undefined;
    return word && place ? { ...word, ...place, role: "script" as const, runner: "node" } : [];
  });
}

export function allLaunchFiles(manifest: Manifest): LaunchFile[] {
  return launches(manifest).flatMap(launchFiles);
}

/** Whether the arguments hold code, as after `sh -c`, in which `$` and `%` have that language's meaning. */
export function runsInlineCode(launch: Launch): boolean {
  const program = programName(launch.command.text);
  if (program === "cmd") return true;
  const code = isShell(program) ? /^-(command|[a-z]*c[a-z]*)$/i : /^(-[cep]|--eval|--print)$/;
  return isRunner(program) && !scriptArgument(launch) && launch.args.some(({ text }) => code.test(text));
}

/** The arguments that are the server's own, as opposed to its interpreter's. */
export function serverArguments(launch: Launch): Word[] {
  const script = scriptArgument(launch);
  if (script) return launch.args.slice(launch.args.indexOf(script) + 1);
  return isRunner(launch.command.text) ? [] : launch.args;
}
