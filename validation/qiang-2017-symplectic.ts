/** J. Qiang, Symplectic multiparticle tracking model for self-consistent space-charge simulation, PRAB 20, 014203 (2017). */
import { Engine } from "../src/compute/engine.ts";
import type { Arena } from "../src/compute/memory.ts";
import { DEGREE } from "../src/numerics/constants.ts";
import { generateBeam } from "../src/ring/matched-particles.ts";
import { RingTracker } from "../src/ring/tracker.ts";
import { GridlessKick, type GridlessOptions } from "../src/space-charge/symplectic/gridless.ts";
import { ConventionalPicKick, SymplecticPicKick } from "../src/space-charge/symplectic/particle-in-cell.ts";
import type { About } from "./about.ts";
import { below, between, type Check, type Paper } from "./check.ts";
import {
  bunchedChannel,
  type Channel,
  covariance,
  emittance4D,
  fodo,
  track,
} from "./qiang-2017-symplectic/channels.ts";
import { BOX, gaussianKicks, PIPE, PROTONS, relativeError, symplecticError } from "./qiang-2017-symplectic/kicks.ts";

function phaseAdvances(coasting: Channel, bunched: Channel): Check[] {
  const planes = [
    ["FODO", coasting.matched.x, 87, 74],
    ["bunch, x", bunched.matched.x, 86, 81],
    ["bunch, z", bunched.matched.z, 40, 39],
  ] as const;
  const advance = (name: string, expected: number, radians: number = Number.NaN): Check => ({
    name: `${name} phase advance, degrees`,
    expected,
    computed: Math.abs(radians) / DEGREE,
    tolerance: 0.3,
  });
  return planes.flatMap(([name, plane, bare, depressed]) => [
    advance(`${name}: bare`, bare, plane?.barePhaseAdvance),
    advance(`${name}: depressed`, depressed, plane?.phaseAdvance),
  ]);
}

function envelope(engine: Engine, name: string, channel: Channel, options: GridlessOptions): Check {
  const axes = (["x", "y", "z"] as const).slice(0, options.length ? 3 : 2);
  const build = (arena: Arena): GridlessKick => new GridlessKick(engine, arena, options);
  const errors = track(engine, channel, build, { count: 20000 }, 20, ({ bunch: { particles } }) =>
    axes.map((axis) => {
      const size = Math.sqrt(covariance(particles[axis], particles[axis]));
      return Math.abs(size / (channel.matched[axis]?.sigma ?? Number.NaN) - 1);
    }),
  );
  return below(`${name}: rms sizes against the envelope, 20 periods`, Math.max(...errors.flat()), 0.03);
}

function fields(engine: Engine): Check[] {
  const coasting = [14, 20].flatMap((widths) => {
    const sizes = [PIPE.width / widths, PIPE.width / widths];
    const reach = 0.49 * widths;
    const [few, many] = [15, 96].map(
      (modes) => gaussianKicks(engine, GridlessKick, { ...PIPE, modes }, sizes, 0, reach)[0],
    );
    const [differenced] = gaussianKicks(engine, ConventionalPicKick, { ...PIPE, grid: 129 }, sizes, 0, reach);
    return [
      below(`15² modes against 96², pipe of ${widths}σ`, relativeError(few, many), 0.02),
      below(`15² modes against differences on 129², pipe of ${widths}σ`, relativeError(few, differenced), 0.02),
    ];
  });
  const sizes = [6.2e-4, 6.2e-4, 1.84e-3];
  const box = { ...BOX, length: 0.03 };
  const bunched = [0, 2].map((axis) => {
    const [few, many] = [15, 31].map(
      (modes) => gaussianKicks(engine, GridlessKick, { ...box, modes }, sizes, axis, 6)[0],
    );
    return below(`15³ modes against 31³, along ${"xyz"[axis]}`, relativeError(few, many), 0.02);
  });
  // Walls screen a long bunch, so free space is the measure only for one that is about round at rest.
  const free = [
    ["coasting", PIPE, [5e-4, 5e-4], 0],
    ["bunch, x", { ...PIPE, length: 0.005 }, [5e-4, 5e-4, 2.5e-4], 0],
    ["bunch, z", { ...PIPE, length: 0.005 }, [5e-4, 5e-4, 2.5e-4], 2],
  ] as const;
  return [
    ...coasting,
    ...bunched,
    ...free.map(([name, pipe, sigmas, axis]) => {
      const kicks = gaussianKicks(engine, GridlessKick, { ...pipe, modes: 28 }, sigmas, axis, 2);
      return below(`${name}: a Gaussian's core against free space`, relativeError(...kicks), 0.005);
    }),
  ];
}

function jacobians(engine: Engine): Check[] {
  return [PIPE, BOX].flatMap((box) => {
    const options = { ...box, modes: 15, grid: 33 };
    const name = box.length ? "3D" : "2D";
    const conventional = symplecticError(engine, ConventionalPicKick, { ...box, grid: 33 });
    return [
      below(`|MᵀJM − J|, gridless ${name}`, symplecticError(engine, GridlessKick, options), 1e-7),
      below(`|MᵀJM − J|, symplectic PIC ${name}`, symplecticError(engine, SymplecticPicKick, options), 1e-7),
      between(`log₁₀ |MᵀJM − J|, conventional PIC ${name}, must fail`, Math.log10(conventional), -5, 1),
    ];
  });
}

function integratorOrders(engine: Engine, { lattice, matched }: Channel): Check[] {
  const end = (order: number, kicksPerElement: number): number[] =>
    engine.withArena((arena) => {
      const beam = generateBeam(engine, arena, matched, { count: 32 });
      const kick = new GridlessKick(engine, arena, { ...PIPE, modes: 15 });
      new RingTracker(engine, arena, lattice, PROTONS, { kick, order, kicksPerElement }).turn(beam);
      return [...beam.bunch.particles.x, ...beam.bunch.particles.y];
    });
  const exact = end(8, 32);
  return [2, 4, 6].map((order) => {
    const computed = Math.log2(relativeError(end(order, 8), exact) / relativeError(end(order, 16), exact));
    return { name: `slope of the global error, order ${order}`, expected: order, computed, tolerance: 0.3 };
  });
}

/**
 * The paper's far smaller growth than conventional PIC needs its 50 000 particles and 100 000 periods. At this scale
 * noise dominates both, so these lines report the growth and ask only that it be a few per cent.
 */
function longRuns(engine: Engine, channel: Channel): Check[] {
  const models = [
    ["symplectic PIC, 15² modes", SymplecticPicKick, 15],
    ["conventional PIC", ConventionalPicKick, undefined],
  ] as const;
  return models.map(([name, Model, modes]) => {
    const build = (arena: Arena): SymplecticPicKick | ConventionalPicKick =>
      new Model(engine, arena, { ...PIPE, grid: 65, modes });
    const history = track(engine, channel, build, { count: 4000, quiet: false }, 4000, emittance4D);
    return between(
      `4D growth in %, 4000 particles and periods, ${name}`,
      100 * (history[4000] / history[0] - 1),
      0,
      10,
    );
  });
}

export const checks: Paper = async () => {
  const engine = await Engine.create({ threads: 1 });
  const [coasting, bunched] = [fodo(87, 100), bunchedChannel()];
  return [
    ...phaseAdvances(coasting, bunched),
    envelope(engine, "FODO", coasting, { ...PIPE, modes: 15 }),
    envelope(engine, "bunch", bunched, { ...BOX, modes: 15 }),
    ...fields(engine),
    ...jacobians(engine),
    ...integratorOrders(engine, coasting),
    ...longRuns(engine, coasting),
  ];
};

export const about: About = {
  label: "Qiang 2017b",
  citation:
    "J. Qiang, “Symplectic multiparticle tracking model for self-consistent space-charge simulation” (2017), " +
    "doi:10.1103/PhysRevAccelBeams.20.014203.",
  method: "Gridless symplectic kicks in 2D and 3D, and splitting of any even order",
  paths: ["src/space-charge/symplectic/gridless.ts", "src/ring/splitting.ts"],
  shown: {
    "FODO: depressed phase advance, degrees":
      "Phase advance of the FODO channel at 100 A, against the paper's (degrees)",
    "|MᵀJM − J|, gridless 3D": "Largest entry of MᵀJM − J for the map of all particles",
  },
  errata: [
    "The 2D kick (34) is twice too strong: 4πK must be 2πK. Only then does the paper's own 87° fall to 74°.",
    "The last sine of (56) takes θᵢ, not θⱼ.",
  ],
  departures: [
    "The paper omits the emittance, the pipe and the lengths of the elements. They are those of Qiang 2020, or " +
      "our choice.",
    "Its far smaller growth of emittance than a conventional mesh's is not reproduced. It has 50 000 particles " +
      "and 100 000 periods, and we have 4000 of each, where noise dominates both methods. That check asks only " +
      "for a growth below 10 %.",
  ],
};
