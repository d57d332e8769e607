import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { REPO } from "../helpers/index.js";

/** Recent Go and Rust programs, esbuild among them, need a library that Wine 8 lacks. Its one function exists under another name. */
export function addRandomnessLibrary(prefix) {
  const definition = path.join(prefix, "forward.def");
  fs.writeFileSync(
    definition,
    "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n",
  );
  const library = path.join(prefix, "drive_c/windows/system32/bcryptprimitives.dll");
  execFileSync("ld", ["-m", "i386pep", "--shared", "-e", "0", "-o", library, definition]);
}

/** Installs the package's tarball beside a Windows Node in a new Wine prefix, and gives a way to run the command there. */
export function installUnderWine(home) {
  const prefix = path.join(home, "prefix");
  const env = {
    ...process.env,
    WINEPREFIX: prefix,
    WINEDEBUG: "-all",
    WINEDLLOVERRIDES: "mscoree,mshtml=",
    WINEPATH: "C:\\node",
  };
  const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, stdio: "ignore" });
  const onDrive = (name) => path.join(prefix, "drive_c", name);
  run(home, "wine", "winecfg", "-v", "win10");
  run(
    home,
    "micromamba",
    "create",
    "-qy",
    "-p",
    onDrive("node"),
    "--platform",
    "win-64",
    "-c",
    "conda-forge",
    "nodejs=22",
  );
  run(REPO, "npm", "pack", "--pack-destination", home);
  const tarball = path.join(
    home,
    fs.readdirSync(home).find((name) => name.endsWith(".tgz")),
  );
  fs.mkdirSync(onDrive("app"));
  run(
    onDrive("app"),
    "npm",
    "install",
    "--prefix",
    ".",
    "--os=win32",
    "--cpu=x64",
    "--ignore-scripts",
    tarball,
  );

  addRandomnessLibrary(prefix);

  return {
    /** Node under Wine cannot use Unix pipes, so its output goes through a file. */
    json(cwd, args) {
      const [input, output] = ["input", "output"].map((name) => fs.openSync(path.join(home, name), "w+"));
      const program = "C:\\app\\node_modules\\mcpb-toolchain\\dist\\bin\\mcpb.cjs";
      const options = { cwd, env, stdio: [input, output, output], timeout: 240_000 };
      const { status } = spawnSync("wine", ["C:\\node\\node.exe", program, ...args, "--json"], options);
      for (const descriptor of [input, output]) fs.closeSync(descriptor);
      return { exit: status, ...JSON.parse(fs.readFileSync(path.join(home, "output"), "utf8")) };
    },
    stop: () => spawnSync("wineserver", ["-k"], { env }),
  };
}
