import { defineConfig } from "vitest/config";

/** Apart from `npm test`, because it starts many runs. */
export default defineConfig({ test: { include: ["test/faults/*.faults.ts"], testTimeout: 300_000 } });
