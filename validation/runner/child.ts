/** Runs the checks of one paper, and sends them to the parent process. */
import { load } from "../subjects.ts";

const { checks } = await load(process.argv[2]);
process.send?.(await checks(), () => process.exit(0));
