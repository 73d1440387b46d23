/** One rank of `cluster-mesh.ts`. It times the field of a few particles, whose own cost is the same in both layouts. */
import { Bunch } from "../src/beam/bunch.ts";
import { emptyParticles } from "../src/beam/particles.ts";
import { SPECIES } from "../src/beam/species.ts";
import { Engine } from "../src/compute/engine.ts";
import { world } from "../src/compute/mpi/world.ts";
import { fasterLayout, type Layout } from "../src/space-charge/layout.ts";
import { Mesh } from "../src/space-charge/mesh.ts";
import { MeshSpaceCharge } from "../src/space-charge/mesh-field.ts";
import { medianTimes } from "./measure.ts";

export interface MeshTiming {
  readonly side: number;
  readonly chosen: Layout;
  readonly milliseconds: Record<Layout, number>;
  readonly bytes: Record<Layout, number>;
}

const communicator = await world();
const engine = await Engine.create({ threads: 1, communicator });

function timeMesh(side: number): MeshTiming {
  return engine.withArena((arena) => {
    const mesh = new Mesh(arena, [side, side, side]);
    mesh.fit({ min: [-1e-3, -1e-3, -1e-3], max: [1e-3, 1e-3, 1e-3] });
    const bunch = new Bunch(engine, arena, SPECIES.electron, emptyParticles(2));
    bunch.particles.charge.fill(-1e-12);
    const beam = { charges: [{ bunch, momentum: 10 }], shieldedUntil: -1, image: false, azimuthal: false };
    const calls = (["replicated", "decomposed"] as const).map((layout) => {
      const model = new MeshSpaceCharge(engine, arena, mesh, 1, undefined, layout);
      return () => model.fieldsOf(beam);
    });
    const bytes = calls.map((call) => {
      const before = communicator.traffic.bytes;
      call();
      return communicator.traffic.bytes - before;
    });
    const times = medianTimes(Math.min(1000, 5 + Math.floor(4e6 / mesh.nodes)), calls);
    return {
      side,
      chosen: fasterLayout(mesh.shape, communicator.size),
      milliseconds: { replicated: times[0], decomposed: times[1] },
      bytes: { replicated: bytes[0], decomposed: bytes[1] },
    };
  });
}

const timings = [8, 12, 16, 24, 32, 64, 128].map(timeMesh);
if (communicator.rank === 0) console.log(JSON.stringify(timings));
