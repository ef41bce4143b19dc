import { defineConfig } from "vitest/config";

// The timeouts only end a hang. No test measures speed.
const project = (name, include, exclude) => ({ test: { name, include, exclude, testTimeout: 240_000 } });

export default defineConfig({
  test: {
    // The default leaves a core idle, which on a small machine is half of it.
    maxWorkers: "100%",
    projects: [
      project("unit", ["test/**/*.test.js"], ["test/shared/**", "test/system/**"]),
      project("system", ["test/system/**/*.test.js"], []),
      project("shared", ["test/shared/**/*.test.js"], []),
    ],
  },
});
