import { packed, pkg, project, readZip, start, tree } from "./index.js";

const PADDING = Array.from({ length: 3000 }, (_, n) => (n * 7919).toString(36)).join(" ");

/** A project that depends on each package among its files, and on one that it never uses. */
export function paddedProject(files, fields) {
  const names = Object.keys(files).flatMap(
    (file) => /^node_modules\/([^/]+)\/package.json$/.exec(file)?.[1] ?? [],
  );
  const dependencies = Object.fromEntries([...names, "unused"].map((name) => [name, "1"]));
  const all = {
    ...pkg("node_modules/unused", {}, { "big.txt": PADDING }),
    ...files,
    "package.json": { dependencies, ...files["package.json"] },
  };
  return project(all, fields);
}

/** Packs a project, and runs the result from another folder. */
export async function packAndRun(root, flags = []) {
  const result = await packed(root, flags);
  const folder = tree(await readZip(result.file));
  const script = result.manifest.server.mcp_config.args[0].replace("${__dirname}", folder);
  const { all: output } = await start(process.execPath, [script], { cwd: tree() });
  return {
    ...result,
    output: output.trim(),
    packages: [...new Set(result.names.flatMap((name) => /^node_modules\/([^/]+)/.exec(name)?.[1] ?? []))],
    notes: result.diagnostics.map(({ message }) => message).join("\n"),
  };
}
