#!/usr/bin/env node
// Stands in for ImpactTexe: runs the current folder, writes only IMPACT-T's files, and passes on any flags.
import { main } from "../dist/cli/main.js";

await main(["run", "--no-report", ...process.argv.slice(2)]);
