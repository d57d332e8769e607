import os from "node:os";
import path from "node:path";
import type { Manifest } from "../manifest/types.js";

const INHERITED =
  process.platform === "win32"
    ? /^(APPDATA|COMSPEC|HOMEDRIVE|HOMEPATH|LOCALAPPDATA|PATHEXT|PROCESSOR_ARCHITECTURE|PROGRAMFILES|SYSTEMDRIVE|SYSTEMROOT|TEMP|USERNAME|USERPROFILE)$/i
    : /^(HOME|LOGNAME|SHELL|TERM|USER)$/;
/** uv has to reach a package index. */
const FOR_UV =
  /^(UV_.*|(HTTPS?|ALL|NO)_PROXY|SSL_(CERT_FILE|CERT_DIR|CLIENT_CERT)|(REQUESTS|CURL)_CA_BUNDLE)$/i;

/** Without what `npm run` and an active virtual environment add: no user has the author's tools. */
function userPath(): string {
  const { PATH = "", VIRTUAL_ENV } = process.env;
  return PATH.split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder) && !/node_modules[\\/]\.bin[\\/]?$/.test(folder))
    .filter((folder) => !VIRTUAL_ENV || path.dirname(folder) !== VIRTUAL_ENV)
    .join(path.delimiter);
}

export function minimalEnvironment({ server }: Manifest): Record<string, string> {
  const usesUv = server.type === "uv" || /^uvx?$/.test(server.mcp_config.command);
  const kept = Object.entries(process.env).flatMap(([name, value]) =>
    value !== undefined && (INHERITED.test(name) || (usesUv && FOR_UV.test(name)))
      ? [[name, value] as const]
      : [],
  );
  return { ...Object.fromEntries(kept), PATH: (usesUv ? process.env.PATH : undefined) ?? userPath() };
}

export function userFolders(): Record<string, string> {
  const home = os.homedir();
  const inHome = (name: string) => path.join(home, name);
  return {
    HOME: home,
    DESKTOP: inHome("Desktop"),
    DOCUMENTS: inHome("Documents"),
    DOWNLOADS: inHome("Downloads"),
  };
}
