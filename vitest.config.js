import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    globalSetup: "test/helpers/install.js",
    testTimeout: 180_000,
    hookTimeout: 600_000,
  },
});
