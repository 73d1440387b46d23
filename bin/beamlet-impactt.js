#!/usr/bin/env node
// Stands in for ImpactTexe: runs the current folder, and passes on any flags.
import { main } from "../dist/cli/main.js";

await main(["run", ...process.argv.slice(2)]);
