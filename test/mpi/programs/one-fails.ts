import { world } from "../../../src/compute/mpi/world.ts";

const all = await world();
if (all.rank === 1) throw new Error("a fault in the user's own script");
all.sum(new Float64Array(1));
