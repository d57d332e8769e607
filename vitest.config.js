import os from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    globalSetup: ["test/helpers/install.js", "test/helpers/scratch.js"],
    // Tests mostly wait for other processes, so no core need be spared for the runner.
    maxWorkers: os.availableParallelism(),
    // Each file would otherwise load all of src/ again.
    isolate: false,
    unstubEnvs: true,
    restoreMocks: true,
    testTimeout: 180_000,
    hookTimeout: 600_000,
  },
});
