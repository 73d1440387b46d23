import { readdirSync, readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";

const ALL = "test/**/*.test.ts";

/** A file that mocks something, or changes the process, gets a process of its own. */
const INTRUSIVE = /\bvi\.|globalThis|process\.(chdir|on|once)\(|process\.(exitCode|env\.\w+) =[^=]/;
const intrusive = readdirSync("test", { recursive: true, encoding: "utf8" })
  .map((name) => `test/${name.replaceAll("\\", "/")}`)
  .filter((path) => path.endsWith(".test.ts") && INTRUSIVE.test(readFileSync(path, "utf8")));

export default defineConfig({
  test: {
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 120_000,
    maxWorkers: "100%",
    // Node.js loads built code itself, where a call from one module to another is many times quicker.
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      // These load the source and compile the kernels once in each process, not once in each file.
      { extends: true, test: { name: "shared", include: [ALL], exclude: intrusive, isolate: false } },
      { extends: true, test: { name: "apart", include: intrusive } },
    ],
  },
});
