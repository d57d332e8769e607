import type { Manifest } from "../manifest/types.js";
import { joinConventions } from "../project/default-ignores.js";
import { binaryRuntime } from "./binary/index.js";
import { nodeRuntime } from "./node/index.js";
import { pythonRuntime } from "./python/index.js";
import type { Runtime } from "./runtime.js";

export const RUNTIMES: Runtime[] = [nodeRuntime, pythonRuntime, binaryRuntime];

export const CONVENTIONS = joinConventions(RUNTIMES.map(({ conventions = {} }) => conventions));

export const conventionsFor = (manifest: Manifest, root: string) =>
  joinConventions(
    RUNTIMES.flatMap(({ conventions = {}, sourceFiles }) => [
      conventions,
      sourceFiles?.(manifest, root) ?? {},
    ]),
  );
