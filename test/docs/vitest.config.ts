import { defineConfig } from "vitest/config";

/** Apart from `npm test`, because it runs whole examples. It uses the built package, as a reader does. */
export default defineConfig({
  test: { include: ["test/docs/*.docs.ts"], testTimeout: 300_000, hookTimeout: 120_000, maxWorkers: "100%" },
});
