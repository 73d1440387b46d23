/** J. Qiang, Advances in the simulation of space-charge effects, JINST 15, P07028 (2020). */
import { lineCharge } from "../src/beam/canonical.ts";
import { Engine } from "../src/compute/engine.ts";
import type { Arena } from "../src/compute/memory.ts";
import { DEGREE } from "../src/numerics/constants.ts";
import { Random } from "../src/numerics/random.ts";
import { noiseGrowthRate } from "../src/space-charge/symplectic/advice.ts";
import { GridlessKick } from "../src/space-charge/symplectic/gridless.ts";
import { modeVariance, randomForceGrowth, sampledModeVariance } from "../src/space-charge/symplectic/noise.ts";
import { SymplecticPicKick } from "../src/space-charge/symplectic/particle-in-cell.ts";
import type { About } from "./about.ts";
import { below, between, type Check, type Paper, quoted } from "./check.ts";
import { emittance4D, emittanceOf, fodo, STEP, slope, track } from "./qiang-2017-symplectic/channels.ts";
import { cloud, kicked, PIPE, PROTONS, relativeError, symplecticError } from "./qiang-2017-symplectic/kicks.ts";

function phaseAdvances(): Check[] {
  return Object.entries({ 100: 72, 350: 48.5, 450: 42.1, 550: 37 }).map(([current, expected]) => ({
    name: `phase advance at ${current} A, degrees`,
    expected,
    computed: fodo(85, Number(current)).matched.x.phaseAdvance / DEGREE,
    tolerance: 0.3,
  }));
}

function modeNoise(): Check[] {
  const positions = cloud(25000, [1], 1).x.map((x) => x + 4);
  const figures = [
    ["point", "1.1180e-3"],
    ["linear", "9.129e-4"],
    ["quadratic", "8.165e-4"],
  ] as const;
  return figures.flatMap(([shape, figure]) => {
    const mode = { mode: 64, extent: 8, cells: 128, shape };
    const sampled = Math.sqrt(sampledModeVariance(mode, positions));
    return [
      quoted(`deviation of mode 64, ${shape}`, Math.sqrt(modeVariance(mode, positions.length)), figure),
      below("  its sampled estimate, relative error", Math.abs(sampled / Number(figure) - 1), 0.03),
    ];
  });
}

function gridRefinement(engine: Engine): Check[] {
  const particles = cloud(2000, [7e-4, 7e-4], 4e-7);
  const options = { ...PIPE, modes: 15 };
  const points = kicked(engine, GridlessKick, options, particles).flat();
  const grids = [65, 129, 257];
  const errors = grids.map((grid) =>
    Math.log(relativeError(kicked(engine, SymplecticPicKick, { ...options, grid }, particles).flat(), points)),
  );
  const cells = grids.map((grid) => -Math.log(grid - 1));
  const finite = symplecticError(engine, GridlessKick, { ...options, particleSize: 3e-4 });
  return [
    between("order of symplectic PIC towards the gridless kick", slope(cells, errors), 1.7, 2.3),
    below("|MᵀJM − J|, particles of finite size", finite, 1e-7),
  ];
}

/** Particles that turn in a channel with β = 1 m, and get independent random kicks. */
function randomForce(): Check {
  const [size, diffusion, steps] = [1e-3, 2e-8, 100];
  const { x, y: px } = cloud(50000, [size, size], 1);
  const before = emittanceOf(x, px);
  const random = new Random(2);
  const [cosine, sine] = [Math.cos(STEP), Math.sin(STEP)];
  for (let step = 0; step < steps; step++) {
    for (let i = 0; i < x.length; i++) {
      const momentum = px[i] + Math.sqrt(diffusion * STEP) * random.normal();
      px[i] = cosine * momentum - sine * x[i];
      x[i] = cosine * x[i] + sine * momentum;
    }
  }
  const predicted = randomForceGrowth(size, size * size, diffusion) * steps * STEP;
  return between("growth by a random force over Eq. 4.19", (emittanceOf(x, px) / before - 1) / predicted, 0.9, 1.1);
}

/** Of εx·εy per period, over periods 200 to 800: as tracked, and as the advice on the particle count has it. */
function growthRates(engine: Engine, current: number, modes: number, count: number): [number, number] {
  const channel = fodo(85, current);
  const options = { ...PIPE, modes, grid: 129 };
  const build = (arena: Arena): SymplecticPicKick => new SymplecticPicKick(engine, arena, options);
  const history = track(engine, channel, build, { count, quiet: false }, 800, emittance4D);
  const late = history.slice(200).map((emittance) => emittance / history[0]);
  const { x, y } = channel.matched;
  const emittance = 1e-6 / PROTONS.momentum;
  const charge = lineCharge(PROTONS, current);
  const beam = { ...PROTONS, charge, sizes: [x.sigma, y.sigma], emittances: [emittance, emittance], step: STEP };
  return [slope([...late.keys()], late), noiseGrowthRate({ ...options, particleSize: PIPE.width / 128 }, beam, count)];
}

function noiseGrowth(engine: Engine): Check[] {
  const counts = [2000, 4000, 8000];
  const rates = counts.map((count) => growthRates(engine, 350, 32, count));
  const exponent = slope(
    counts.map(Math.log),
    rates.map(([tracked]) => Math.log(tracked)),
  );
  const weak = growthRates(engine, 100, 15, 1000);
  return [
    between("advised over tracked growth, 100 A: on the safe side", weak[1] / weak[0], 1, 10),
    between("exponent of growth against particles, 350 A", exponent, -1.2, -0.7),
    ...rates.map(([tracked, advised], i) =>
      between(`advised over tracked growth, ${counts[i]} particles`, advised / tracked, 0.5, 2),
    ),
  ];
}

export const checks: Paper = async () => {
  const engine = await Engine.create({ threads: 1 });
  return [...phaseAdvances(), ...modeNoise(), ...gridRefinement(engine), randomForce(), ...noiseGrowth(engine)];
};

export const about: About = {
  label: "Qiang 2020",
  citation:
    "J. Qiang, “Advances in the simulation of space-charge effects”, Journal of Instrumentation 15(07) (2020), " +
    "doi:10.1088/1748-0221/15/07/P07028.",
  method: "Symplectic particle-in-cell, and the growth of emittance from its noise",
  paths: ["src/space-charge/symplectic/particle-in-cell.ts", "src/space-charge/symplectic/noise.ts"],
  shown: {
    "phase advance at 450 A, degrees": "Phase advance at 450 A, against the paper's (degrees)",
    "growth by a random force over Eq. 4.19": "Tracked growth under a random force, over formula (4.19)",
  },
  errata: ["The kicks (2.34) to (2.36) repeat the factor of Qiang 2017b: 4πK must be 2πK."],
  departures: [
    "The paper omits the box of its noise test. With a length of 8, its formulas give a deviation of 1.1e-3, " +
      "where its text has about 1e-4. We check the formulas.",
    "Growth is tracked with 2000 to 8000 particles for 800 periods. The instability, which takes 100 000 " +
      "particles and 20 000 periods, is not repeated.",
  ],
};
