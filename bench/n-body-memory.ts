/** `n-body-memory.ts COUNT TOLERANCE`: prints the bytes for each particle by which a multipole solve grows a process. */
import { Engine } from "../src/compute/engine.ts";
import { zeroFields } from "../src/space-charge/n-body/charges.ts";
import { multipoleSolver } from "../src/space-charge/n-body/multipole/solver.ts";
import { chargeCloud } from "../validation/charge-clouds.ts";

const [count, tolerance] = process.argv.slice(2).map(Number);
const engine = await Engine.create({ threads: 1 });
const arena = engine.arena();
const before = process.memoryUsage.rss();
const cloud = chargeCloud(arena, "gaussian", count);
multipoleSolver(engine, arena, { tolerance })(cloud, cloud.position, zeroFields(arena, count, false));
console.log((1024 * process.resourceUsage().maxRSS - before) / count);
