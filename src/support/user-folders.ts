import os from "node:os";
import path from "node:path";

const PLACES = {
  config: {
    variable: "XDG_CONFIG_HOME",
    windows: "APPDATA",
    mac: "Library/Application Support",
    other: ".config",
  },
  cache: { variable: "XDG_CACHE_HOME", windows: "LOCALAPPDATA", mac: "Library/Caches", other: ".cache" },
};

/** Where mcpb keeps the user's own data. */
export function userFolder(kind: keyof typeof PLACES): string {
  const { variable, windows, mac, other } = PLACES[kind];
  const chosen = [process.env[variable], process.platform === "win32" && process.env[windows]].find(
    (folder) => folder && path.isAbsolute(folder),
  );
  return path.join(chosen || path.join(os.homedir(), process.platform === "darwin" ? mac : other), "mcpb");
}
