/** What install-check compiles against the installed package's types, and runs in the folder where it has results. */
import { check, createEngine } from "beamlet";
import { particleStatistics, readParticles, writeParticles } from "beamlet/particles";
import { planPoisson } from "beamlet/poisson";
import { longitudinalWakefield } from "beamlet/wakes";

function demand(holds: boolean, what: string): void {
  if (!holds) throw new Error(`Not so: ${what}`);
}

const engine = await createEngine({ threads: 2 });
const solver = planPoisson(engine, { shape: [1, 1, 2], spacing: 1 });
demand(solver.potential([1, 0])[1] < 0, "a source has a potential");

const field = longitudinalWakefield(engine, { kind: "tesla-1.3ghz" }, Float64Array.of(1, 1, 1, 1), 1e-4);
demand(field[0] < 0, "a wake brakes the bunch");

await writeParticles("bunch.h5", await readParticles("results/fort.50"));
demand(particleStatistics(await readParticles("bunch.h5")).sigmaX > 0, "particles pass through HDF5");

const { beam } = await check("node_modules/beamlet/examples/photoinjector");
demand(beam.count > 0, "the example has a beam");
