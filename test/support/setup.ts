import fc from "fast-check";

fc.configureGlobal({ seed: 2856, numRuns: 100 });
