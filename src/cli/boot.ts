// Starts the command from V8's compiled form of it, where the build made one for this very Node.
import fs from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

const file = fileURLToPath(new URL("program.cjs", import.meta.url));
const cache = `${file}.${process.version}-${process.platform}-${process.arch}.cache`;
const source = `(function (require, __filename) {${fs.readFileSync(file, "utf8")}\n})`;
const script = new Script(source, {
  filename: file,
  cachedData: fs.existsSync(cache) ? fs.readFileSync(cache) : undefined,
});

// The build runs the command once with this set, so that the cache holds the functions that a real run needs.
if (process.env.MCPB_WRITE_CODE_CACHE)
  process.on("exit", () => fs.writeFileSync(cache, script.createCachedData()));
(script.runInThisContext() as (require: NodeJS.Require, filename: string) => void)(createRequire(file), file);
