// Written by `npm run generate` from table.ts.
import type { Ask } from "../scaffold/questions.js";
import type { TemplateName } from "../scaffold/template-names.js";
import type { Credential } from "../signature/credentials.js";
import type { JsonObject } from "../support/json.js";
import type { Progress, SendSignal } from "../support/progress.js";
import type { ToolCall } from "./kinds.js";

export interface CheckOptions {
  /** Add a host's rules: claude-desktop, claude-code, mpak, nimblebrain, smithery, windows. */
  host?: string | string[];
  /** Fail on warnings too. */
  strict?: boolean;
  /** Hide the findings with this code; it may be repeated. */
  ignore?: string[];
}

export interface InitOptions {
  /** The project (default: this folder). */
  directory?: string;
  /** Start a new project. */
  template?: TemplateName;
  /** Write this version (default: the lowest from 0.3 that serves). */
  manifestVersion?: string;
  /** Replace files that exist; the lines of an ignore file are kept. */
  force?: boolean;
  /** Ask for what cannot be found; without it, a stand-in is written and reported. */
  ask?: Ask;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface ValidateOptions {
  /** Projects, bundles or manifest files (default: this folder). */
  paths?: string[];
  /** Add a host's rules: claude-desktop, claude-code, mpak, nimblebrain, smithery, windows. */
  host?: string | string[];
  /** Fail on warnings too. */
  strict?: boolean;
  /** Hide the findings with this code; it may be repeated. */
  ignore?: string[];
  /** Apply the safe fixes to the manifest first. */
  fix?: boolean;
  /** With --fix, rewrite a file that does not look like a bundle's manifest. */
  force?: boolean;
  /** Read options from this file; --no-config reads none (default: the project's mcpb.config.json). */
  config?: string | false;
  /** Ship this file as manifest.json. */
  manifest?: string;
  /** Use this entry point in the packed manifest. */
  entry?: string;
  /** Use this icon in the packed manifest. */
  icon?: string;
  /** Of the project's own files, ship only these and what the manifest names; it may be repeated. */
  include?: string[];
  /** Put a file or folder elsewhere in the bundle; it may be repeated. */
  rename?: string[];
  /** Keep dev dependencies. */
  includeDev?: boolean;
  /** Run this in the project first; validate and inspect do not. */
  build?: string | false;
  /** Give the packed manifest this version, the project's own, or that of the git tag. */
  setVersion?: string;
  /** Of GoReleaser's builds, merge this one; it may be repeated. */
  buildId?: string[];
  /** Ship only the files that a Node server can reach, and rewrite none. */
  trim?: boolean;
  /** Compile a Node server into one file where that changes nothing, and trim the rest. */
  bundle?: boolean;
  /** When trimming or compiling, keep this package or these files as they are; it may be repeated. */
  keep?: string[];
  /** Install a Python server's dependencies into the bundle. */
  vendor?: boolean;
  /** The Python that --vendor takes wheels for (default: this machine's). */
  pythonVersion?: string;
  /** Build single executables that need no Node, for this machine or for targets such as linux-x64,win32-x64. */
  sea?: boolean | string[];
  /** The Node that --sea builds from (default: 22). */
  nodeVersion?: string;
  /** Add the executables under <dir>/<target>/. */
  mergeFrom?: string;
  /** Ship native dependencies for these platforms: targets such as darwin-arm64, systems such as win32, or all. */
  target?: string | string[] | false;
  /** Make one bundle for each target. */
  split?: boolean;
  /** Bring the packed manifest up to date with the server. */
  sync?: boolean;
  /** When syncing, keep the descriptions that the manifest has. */
  keepDescriptions?: boolean;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface PackOptions {
  /** The project (default: this folder). */
  directory?: string;
  /** The file to write; it may hold {name}, {version}, {target}, {os} and {arch}. */
  output?: string;
  /** Read options from this file; --no-config reads none (default: the project's mcpb.config.json). */
  config?: string | false;
  /** Ship this file as manifest.json. */
  manifest?: string;
  /** Use this entry point in the packed manifest. */
  entry?: string;
  /** Use this icon in the packed manifest. */
  icon?: string;
  /** Of the project's own files, ship only these and what the manifest names; it may be repeated. */
  include?: string[];
  /** Put a file or folder elsewhere in the bundle; it may be repeated. */
  rename?: string[];
  /** Keep dev dependencies. */
  includeDev?: boolean;
  /** Run this in the project first; validate and inspect do not. */
  build?: string | false;
  /** Give the packed manifest this version, the project's own, or that of the git tag. */
  setVersion?: string;
  /** Of GoReleaser's builds, merge this one; it may be repeated. */
  buildId?: string[];
  /** Ship only the files that a Node server can reach, and rewrite none. */
  trim?: boolean;
  /** Compile a Node server into one file where that changes nothing, and trim the rest. */
  bundle?: boolean;
  /** When trimming or compiling, keep this package or these files as they are; it may be repeated. */
  keep?: string[];
  /** Install a Python server's dependencies into the bundle. */
  vendor?: boolean;
  /** The Python that --vendor takes wheels for (default: this machine's). */
  pythonVersion?: string;
  /** Build single executables that need no Node, for this machine or for targets such as linux-x64,win32-x64. */
  sea?: boolean | string[];
  /** The Node that --sea builds from (default: 22). */
  nodeVersion?: string;
  /** Add the executables under <dir>/<target>/. */
  mergeFrom?: string;
  /** Ship native dependencies for these platforms: targets such as darwin-arm64, systems such as win32, or all. */
  target?: string | string[] | false;
  /** Make one bundle for each target. */
  split?: boolean;
  /** Bring the packed manifest up to date with the server. */
  sync?: boolean;
  /** When syncing, keep the descriptions that the manifest has. */
  keepDescriptions?: boolean;
  /** Start the bundle, and write it only if it passes. */
  test?: boolean;
  /** Call this tool in the test; it may be repeated, each with its --args and --expect after it. */
  call?: string;
  /** The tool's arguments, as a JSON object. */
  args?: JsonObject;
  /** Fail unless the tool's answer holds this text. */
  expect?: string | string[];
  /** Call these tools in the test, in order: a list of tool, args and expect. */
  calls?: ToolCall[];
  /** Test a plain start alone, and none of a host's conditions. */
  quick?: boolean;
  /** Give the server a setting; repeat it for a list. */
  set?: string[];
  /** Give the server a variable; it may be repeated. */
  env?: Record<string, string | number | boolean> | string[];
  /** Give the server a throwaway home folder. */
  isolate?: boolean;
  /** How long to wait for each answer (default: 60). */
  timeout?: number;
  /** Add a host's rules: claude-desktop, claude-code, mpak, nimblebrain, smithery, windows. */
  host?: string | string[];
  /** Fail on warnings too. */
  strict?: boolean;
  /** Hide the findings with this code; it may be repeated. */
  ignore?: string[];
  /** Write into this folder. */
  outDir?: string;
  /** Replace an output that mcpb did not write. */
  force?: boolean;
  /** List what would ship, and why the rest would not. */
  dryRun?: boolean;
  /** Write the folder <name>-<version>/ instead of an archive. */
  stageOnly?: boolean;
  /** With false, keep real file times. */
  deterministic?: boolean;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface MergeOptions {
  /** The folder that holds <target>/<executable>. */
  binaries: string;
  /** What to add them to (default: this folder). */
  target?: string;
  /** The file to write (default: <name>-<version>.mcpb, or the bundle itself). */
  output?: string;
  /** Read options from this file; --no-config reads none (default: the project's mcpb.config.json). */
  config?: string | false;
  /** Ship this file as manifest.json. */
  manifest?: string;
  /** Use this entry point in the packed manifest. */
  entry?: string;
  /** Use this icon in the packed manifest. */
  icon?: string;
  /** Of the project's own files, ship only these and what the manifest names; it may be repeated. */
  include?: string[];
  /** Put a file or folder elsewhere in the bundle; it may be repeated. */
  rename?: string[];
  /** Keep dev dependencies. */
  includeDev?: boolean;
  /** Run this in the project first; validate and inspect do not. */
  build?: string | false;
  /** Give the packed manifest this version, the project's own, or that of the git tag. */
  setVersion?: string;
  /** Of GoReleaser's builds, merge this one; it may be repeated. */
  buildId?: string[];
  /** Make one bundle for each target. */
  split?: boolean;
  /** Add a host's rules: claude-desktop, claude-code, mpak, nimblebrain, smithery, windows. */
  host?: string | string[];
  /** Fail on warnings too. */
  strict?: boolean;
  /** Hide the findings with this code; it may be repeated. */
  ignore?: string[];
  /** Write into this folder. */
  outDir?: string;
  /** Replace an output that mcpb did not write. */
  force?: boolean;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface InspectOptions {
  /** A bundle, or a project. */
  target: string;
  /** List every file too. */
  files?: boolean;
  /** Say why this ships and what it weighs, or what left it out. */
  why?: string;
  /** Write a report, as one page that loads nothing. */
  html?: string;
  /** Replace an output that mcpb did not write. */
  force?: boolean;
  /** Read options from this file; --no-config reads none (default: the project's mcpb.config.json). */
  config?: string | false;
  /** Ship this file as manifest.json. */
  manifest?: string;
  /** Use this entry point in the packed manifest. */
  entry?: string;
  /** Use this icon in the packed manifest. */
  icon?: string;
  /** Of the project's own files, ship only these and what the manifest names; it may be repeated. */
  include?: string[];
  /** Put a file or folder elsewhere in the bundle; it may be repeated. */
  rename?: string[];
  /** Keep dev dependencies. */
  includeDev?: boolean;
  /** Run this in the project first; validate and inspect do not. */
  build?: string | false;
  /** Give the packed manifest this version, the project's own, or that of the git tag. */
  setVersion?: string;
  /** Of GoReleaser's builds, merge this one; it may be repeated. */
  buildId?: string[];
  /** Ship only the files that a Node server can reach, and rewrite none. */
  trim?: boolean;
  /** Compile a Node server into one file where that changes nothing, and trim the rest. */
  bundle?: boolean;
  /** When trimming or compiling, keep this package or these files as they are; it may be repeated. */
  keep?: string[];
  /** Install a Python server's dependencies into the bundle. */
  vendor?: boolean;
  /** The Python that --vendor takes wheels for (default: this machine's). */
  pythonVersion?: string;
  /** Build single executables that need no Node, for this machine or for targets such as linux-x64,win32-x64. */
  sea?: boolean | string[];
  /** The Node that --sea builds from (default: 22). */
  nodeVersion?: string;
  /** Add the executables under <dir>/<target>/. */
  mergeFrom?: string;
  /** Ship native dependencies for these platforms: targets such as darwin-arm64, systems such as win32, or all. */
  targets?: string | string[] | false;
  /** Bring the packed manifest up to date with the server. */
  sync?: boolean;
  /** When syncing, keep the descriptions that the manifest has. */
  keepDescriptions?: boolean;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface DiffOptions {
  /** The earlier bundle or project. */
  old: string;
  /** The later one. */
  new: string;
  /** Fail on a breaking change that the version does not announce. */
  check?: boolean;
  /** Start both servers, and compare their real lists and schemas; this runs their code. */
  run?: boolean;
  /** Give the server a setting; repeat it for a list. */
  set?: string[];
  /** Give the server a variable; it may be repeated. */
  env?: Record<string, string | number | boolean> | string[];
  /** Give the server a throwaway home folder. */
  isolate?: boolean;
  /** How long to wait for each answer (default: 60). */
  timeout?: number;
  /** Read options from this file; --no-config reads none (default: the project's mcpb.config.json). */
  config?: string | false;
  /** Ship this file as manifest.json. */
  manifest?: string;
  /** Use this entry point in the packed manifest. */
  entry?: string;
  /** Use this icon in the packed manifest. */
  icon?: string;
  /** Of the project's own files, ship only these and what the manifest names; it may be repeated. */
  include?: string[];
  /** Put a file or folder elsewhere in the bundle; it may be repeated. */
  rename?: string[];
  /** Keep dev dependencies. */
  includeDev?: boolean;
  /** Run this in the project first; validate and inspect do not. */
  build?: string | false;
  /** Give the packed manifest this version, the project's own, or that of the git tag. */
  setVersion?: string;
  /** Of GoReleaser's builds, merge this one; it may be repeated. */
  buildId?: string[];
  /** Ship only the files that a Node server can reach, and rewrite none. */
  trim?: boolean;
  /** Compile a Node server into one file where that changes nothing, and trim the rest. */
  bundle?: boolean;
  /** When trimming or compiling, keep this package or these files as they are; it may be repeated. */
  keep?: string[];
  /** Install a Python server's dependencies into the bundle. */
  vendor?: boolean;
  /** The Python that --vendor takes wheels for (default: this machine's). */
  pythonVersion?: string;
  /** Build single executables that need no Node, for this machine or for targets such as linux-x64,win32-x64. */
  sea?: boolean | string[];
  /** The Node that --sea builds from (default: 22). */
  nodeVersion?: string;
  /** Add the executables under <dir>/<target>/. */
  mergeFrom?: string;
  /** Ship native dependencies for these platforms: targets such as darwin-arm64, systems such as win32, or all. */
  targets?: string | string[] | false;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface SbomOptions {
  /** A bundle, or a project (default: this folder). */
  target?: string;
  /** Write this file, instead of printing. */
  output?: string;
  /** Replace an output that mcpb did not write. */
  force?: boolean;
  /** Read options from this file; --no-config reads none (default: the project's mcpb.config.json). */
  config?: string | false;
  /** Ship this file as manifest.json. */
  manifest?: string;
  /** Use this entry point in the packed manifest. */
  entry?: string;
  /** Use this icon in the packed manifest. */
  icon?: string;
  /** Of the project's own files, ship only these and what the manifest names; it may be repeated. */
  include?: string[];
  /** Put a file or folder elsewhere in the bundle; it may be repeated. */
  rename?: string[];
  /** Keep dev dependencies. */
  includeDev?: boolean;
  /** Run this in the project first; validate and inspect do not. */
  build?: string | false;
  /** Give the packed manifest this version, the project's own, or that of the git tag. */
  setVersion?: string;
  /** Of GoReleaser's builds, merge this one; it may be repeated. */
  buildId?: string[];
  /** Ship only the files that a Node server can reach, and rewrite none. */
  trim?: boolean;
  /** Compile a Node server into one file where that changes nothing, and trim the rest. */
  bundle?: boolean;
  /** When trimming or compiling, keep this package or these files as they are; it may be repeated. */
  keep?: string[];
  /** Install a Python server's dependencies into the bundle. */
  vendor?: boolean;
  /** The Python that --vendor takes wheels for (default: this machine's). */
  pythonVersion?: string;
  /** Build single executables that need no Node, for this machine or for targets such as linux-x64,win32-x64. */
  sea?: boolean | string[];
  /** The Node that --sea builds from (default: 22). */
  nodeVersion?: string;
  /** Add the executables under <dir>/<target>/. */
  mergeFrom?: string;
  /** Ship native dependencies for these platforms: targets such as darwin-arm64, systems such as win32, or all. */
  targets?: string | string[] | false;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface UnpackOptions {
  /** The bundle's file. */
  bundle: string;
  /** Where to (default: this folder). */
  directory?: string;
  /** Replace files that differ. */
  force?: boolean;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface TestOptions {
  /** What to start; this runs its code, and is no sandbox (default: this folder). */
  target?: string;
  /** Call this tool in the test; it may be repeated, each with its --args and --expect after it. */
  call?: string;
  /** The tool's arguments, as a JSON object. */
  args?: JsonObject;
  /** Fail unless the tool's answer holds this text. */
  expect?: string | string[];
  /** Call these tools in the test, in order: a list of tool, args and expect. */
  calls?: ToolCall[];
  /** Test a plain start alone, and none of a host's conditions. */
  quick?: boolean;
  /** Give the server a setting; repeat it for a list. */
  set?: string[];
  /** Give the server a variable; it may be repeated. */
  env?: Record<string, string | number | boolean> | string[];
  /** Give the server a throwaway home folder. */
  isolate?: boolean;
  /** How long to wait for each answer (default: 60). */
  timeout?: number;
  /** Add a host's rules: claude-desktop, claude-code, mpak, nimblebrain, smithery, windows. */
  host?: string | string[];
  /** Fail on warnings too. */
  strict?: boolean;
  /** Hide the findings with this code; it may be repeated. */
  ignore?: string[];
  /** Read options from this file; --no-config reads none (default: the project's mcpb.config.json). */
  config?: string | false;
  /** Ship this file as manifest.json. */
  manifest?: string;
  /** Use this entry point in the packed manifest. */
  entry?: string;
  /** Use this icon in the packed manifest. */
  icon?: string;
  /** Of the project's own files, ship only these and what the manifest names; it may be repeated. */
  include?: string[];
  /** Put a file or folder elsewhere in the bundle; it may be repeated. */
  rename?: string[];
  /** Keep dev dependencies. */
  includeDev?: boolean;
  /** Run this in the project first; validate and inspect do not. */
  build?: string | false;
  /** Give the packed manifest this version, the project's own, or that of the git tag. */
  setVersion?: string;
  /** Of GoReleaser's builds, merge this one; it may be repeated. */
  buildId?: string[];
  /** Ship only the files that a Node server can reach, and rewrite none. */
  trim?: boolean;
  /** Compile a Node server into one file where that changes nothing, and trim the rest. */
  bundle?: boolean;
  /** When trimming or compiling, keep this package or these files as they are; it may be repeated. */
  keep?: string[];
  /** Install a Python server's dependencies into the bundle. */
  vendor?: boolean;
  /** The Python that --vendor takes wheels for (default: this machine's). */
  pythonVersion?: string;
  /** Build single executables that need no Node, for this machine or for targets such as linux-x64,win32-x64. */
  sea?: boolean | string[];
  /** The Node that --sea builds from (default: 22). */
  nodeVersion?: string;
  /** Add the executables under <dir>/<target>/. */
  mergeFrom?: string;
  /** Ship native dependencies for these platforms: targets such as darwin-arm64, systems such as win32, or all. */
  targets?: string | string[] | false;
  /** Make one bundle for each target. */
  split?: boolean;
  /** Bring the packed manifest up to date with the server. */
  sync?: boolean;
  /** When syncing, keep the descriptions that the manifest has. */
  keepDescriptions?: boolean;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface RunOptions {
  /** What to start; this runs its code, and is no sandbox (default: this folder). */
  target?: string;
  /** Give the server a setting; repeat it for a list. */
  set?: string[];
  /** Give the server a variable; it may be repeated. */
  env?: Record<string, string | number | boolean> | string[];
  /** Give the server a throwaway home folder. */
  isolate?: boolean;
  /** Hide the findings with this code; it may be repeated. */
  ignore?: string[];
  /** Read options from this file; --no-config reads none (default: the project's mcpb.config.json). */
  config?: string | false;
  /** Ship this file as manifest.json. */
  manifest?: string;
  /** Use this entry point in the packed manifest. */
  entry?: string;
  /** Use this icon in the packed manifest. */
  icon?: string;
  /** Of the project's own files, ship only these and what the manifest names; it may be repeated. */
  include?: string[];
  /** Put a file or folder elsewhere in the bundle; it may be repeated. */
  rename?: string[];
  /** Keep dev dependencies. */
  includeDev?: boolean;
  /** Run this in the project first; validate and inspect do not. */
  build?: string | false;
  /** Give the packed manifest this version, the project's own, or that of the git tag. */
  setVersion?: string;
  /** Of GoReleaser's builds, merge this one; it may be repeated. */
  buildId?: string[];
  /** Ship only the files that a Node server can reach, and rewrite none. */
  trim?: boolean;
  /** Compile a Node server into one file where that changes nothing, and trim the rest. */
  bundle?: boolean;
  /** When trimming or compiling, keep this package or these files as they are; it may be repeated. */
  keep?: string[];
  /** Install a Python server's dependencies into the bundle. */
  vendor?: boolean;
  /** The Python that --vendor takes wheels for (default: this machine's). */
  pythonVersion?: string;
  /** Build single executables that need no Node, for this machine or for targets such as linux-x64,win32-x64. */
  sea?: boolean | string[];
  /** The Node that --sea builds from (default: 22). */
  nodeVersion?: string;
  /** Add the executables under <dir>/<target>/. */
  mergeFrom?: string;
  /** Bring the packed manifest up to date with the server. */
  sync?: boolean;
  /** When syncing, keep the descriptions that the manifest has. */
  keepDescriptions?: boolean;
  /** Get a function that sends the server a signal. */
  onStart?: (send: SendSignal) => void;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface SyncOptions {
  /** The project (default: this folder). */
  directory?: string;
  /** Change nothing, and fail if the manifest is out of date. */
  check?: boolean;
  /** When syncing, keep the descriptions that the manifest has. */
  keepDescriptions?: boolean;
  /** Give the server a setting; repeat it for a list. */
  set?: string[];
  /** Give the server a variable; it may be repeated. */
  env?: Record<string, string | number | boolean> | string[];
  /** Give the server a throwaway home folder. */
  isolate?: boolean;
  /** How long to wait for each answer (default: 60). */
  timeout?: number;
  /** With windows, write the static responses too. */
  host?: string | string[];
  /** Hide the findings with this code; it may be repeated. */
  ignore?: string[];
  /** Read options from this file; --no-config reads none (default: the project's mcpb.config.json). */
  config?: string | false;
  /** Ship this file as manifest.json. */
  manifest?: string;
  /** Use this entry point in the packed manifest. */
  entry?: string;
  /** Use this icon in the packed manifest. */
  icon?: string;
  /** Of the project's own files, ship only these and what the manifest names; it may be repeated. */
  include?: string[];
  /** Put a file or folder elsewhere in the bundle; it may be repeated. */
  rename?: string[];
  /** Keep dev dependencies. */
  includeDev?: boolean;
  /** Run this in the project first; validate and inspect do not. */
  build?: string | false;
  /** Give the packed manifest this version, the project's own, or that of the git tag. */
  setVersion?: string;
  /** Of GoReleaser's builds, merge this one; it may be repeated. */
  buildId?: string[];
  /** Ship only the files that a Node server can reach, and rewrite none. */
  trim?: boolean;
  /** Compile a Node server into one file where that changes nothing, and trim the rest. */
  bundle?: boolean;
  /** When trimming or compiling, keep this package or these files as they are; it may be repeated. */
  keep?: string[];
  /** Install a Python server's dependencies into the bundle. */
  vendor?: boolean;
  /** The Python that --vendor takes wheels for (default: this machine's). */
  pythonVersion?: string;
  /** Build single executables that need no Node, for this machine or for targets such as linux-x64,win32-x64. */
  sea?: boolean | string[];
  /** The Node that --sea builds from (default: 22). */
  nodeVersion?: string;
  /** Add the executables under <dir>/<target>/. */
  mergeFrom?: string;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface SignOptions {
  /** The bundle's file. */
  bundle: string;
  /** The certificate (default: cert.pem). */
  cert?: Credential;
  /** Its private key (default: key.pem). */
  key?: Credential;
  /** The certificates between it and a root. */
  intermediate?: Credential[];
  /** Use your own key, made on first use. */
  selfSigned?: boolean;
  /** Take the key and certificates from a .p12 or .pfx file. */
  pkcs12?: Credential;
  /** Have this command sign what it reads on stdin. */
  signerCommand?: string;
  /** Write the bytes that a signing service must sign, and leave the bundle as it is. */
  prepare?: string;
  /** Check that service's finished CMS against the bundle, and put it in. */
  signature?: string;
  /** Sign an archive that has no manifest; with --prepare, replace any file. */
  force?: boolean;
  /** The passphrase of an encrypted key (default: MCPB_KEY_PASSPHRASE). */
  passphrase?: string;
  /** Ask for the passphrase, if the key is encrypted and none was given. */
  askPassphrase?: () => Promise<string>;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface VerifyOptions {
  /** The bundle's file. */
  bundle: string;
  /** Trust these root certificates, not the system's. */
  ca?: string[];
  /** Trust the signer with this certificate. */
  fingerprint?: string[];
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface UnsignOptions {
  /** The bundle's file. */
  bundle: string;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
}

export interface CleanOptions {
  /** The bundle's file. */
  bundle: string;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface ServerJsonOptions {
  /** The bundles of one release. */
  bundles: string[];
  /** Where each will be downloaded from; it may hold {file} and {version}. */
  url?: string;
  /** The registry name, such as io.github.owner/server. */
  name?: string;
  /** At most 100 characters (default: the manifest's). */
  description?: string;
  /** Write or update this server.json, instead of printing. */
  output?: string;
  /** Replace an output that is no server.json. */
  force?: boolean;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface ExportOptions {
  /** A bundle, or a project (default: this folder). */
  target?: string;
  /** The plugin's folder (default: <name>-plugin). */
  directory?: string;
  /** What to write (default: claude-plugin). */
  to?: "claude-plugin";
  /** Write nothing, and fail if the folder is out of date. */
  check?: boolean;
  /** Replace an output that mcpb did not write. */
  force?: boolean;
  /** Fail on warnings too. */
  strict?: boolean;
  /** Hide the findings with this code; it may be repeated. */
  ignore?: string[];
  /** Read options from this file; --no-config reads none (default: the project's mcpb.config.json). */
  config?: string | false;
  /** Ship this file as manifest.json. */
  manifest?: string;
  /** Use this entry point in the packed manifest. */
  entry?: string;
  /** Use this icon in the packed manifest. */
  icon?: string;
  /** Of the project's own files, ship only these and what the manifest names; it may be repeated. */
  include?: string[];
  /** Put a file or folder elsewhere in the bundle; it may be repeated. */
  rename?: string[];
  /** Keep dev dependencies. */
  includeDev?: boolean;
  /** Run this in the project first; validate and inspect do not. */
  build?: string | false;
  /** Give the packed manifest this version, the project's own, or that of the git tag. */
  setVersion?: string;
  /** Of GoReleaser's builds, merge this one; it may be repeated. */
  buildId?: string[];
  /** Ship only the files that a Node server can reach, and rewrite none. */
  trim?: boolean;
  /** Compile a Node server into one file where that changes nothing, and trim the rest. */
  bundle?: boolean;
  /** When trimming or compiling, keep this package or these files as they are; it may be repeated. */
  keep?: string[];
  /** Install a Python server's dependencies into the bundle. */
  vendor?: boolean;
  /** The Python that --vendor takes wheels for (default: this machine's). */
  pythonVersion?: string;
  /** Build single executables that need no Node, for this machine or for targets such as linux-x64,win32-x64. */
  sea?: boolean | string[];
  /** The Node that --sea builds from (default: 22). */
  nodeVersion?: string;
  /** Add the executables under <dir>/<target>/. */
  mergeFrom?: string;
  /** Ship native dependencies for these platforms: targets such as darwin-arm64, systems such as win32, or all. */
  targets?: string | string[] | false;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface AnnounceOptions {
  /** The same file as the release's asset. */
  bundle: string;
  /** The registry (default: https://registry.mpak.dev). */
  registry?: string;
  /** The release's tag (default: the workflow's, or v<version>). */
  tag?: string;
  /** Darwin, linux, win32 or any (default: from the bundle). */
  os?: string;
  /** X64, arm64 or any (default: from the bundle). */
  arch?: string;
  /** Print the request, and send nothing. */
  dryRun?: boolean;
  /** The platform of a bundle that says nothing of its own (default: any). */
  assumed?: { os: string; arch: string };
  /** The first pause before a retry, in milliseconds; later ones are multiples of it (default: 1000). */
  retryPause?: number;
  /** Get the OIDC token, so that a CI runner can be told to mask it. */
  onToken?: (token: string) => void;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
  /** Hear of long work. */
  onProgress?: Progress;
}

export interface ExplainOptions {
  /** A diagnostic's code (default: list them all). */
  code?: string;
  /** Stop the work, which then fails with the code `aborted`. */
  signal?: AbortSignal;
}
