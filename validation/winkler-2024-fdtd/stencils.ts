/** F1: the dispersion and stability of the two stencils. */
import { coreOf, type Engine } from "../../src/compute/handle.ts";
import { type ElectromagneticProblem, planElectromagnetic } from "../../src/electromagnetic/index.ts";
import { checkedSettings } from "../../src/electromagnetic/problem.ts";
import { planStencil } from "../../src/electromagnetic/stencil.ts";
import { InputError } from "../../src/errors.ts";
import { SPEED_OF_LIGHT as C } from "../../src/numerics/constants.ts";
import { below, between, type Check, quoted } from "../check.ts";

const PERIODIC = { boundary: "periodic", components: ["phi"] } as const;

/** The rms error of a pulse that has gone once round a box of 1 m. */
function transitError(engine: Engine, problem: ElectromagneticProblem, axis: number): number {
  const solver = planElectromagnetic(engine, { ...problem, ...PERIODIC });
  solver.setPotential("phi", (x, y, z, t) => Math.exp(-(((([x, y, z][axis] - C * t) % 1) - 0.5) ** 2) / 0.01));
  const start = solver.potential("phi").current;
  for (let left = Math.round(1 / (C * solver.timeStep)); left > 0; left--) solver.step();
  const end = solver.potential("phi").current;
  solver.close();
  return Math.sqrt(end.reduce((sum, value, i) => sum + (value - start[i]) ** 2, 0) / end.length);
}

/** An oblique mode obeys u(t + Δt) + u(t − Δt) = 2·cos(ωΔt)·u(t). Gives the relative error of ω. */
function frequencyError(engine: Engine, stencil: "standard" | "non-standard"): number {
  const shape = [12, 10, 15];
  const spacing = [1, 1.3, 0.5];
  const solver = planElectromagnetic(engine, { shape, spacing, stencil, ...PERIODIC });
  const k = [2, 3, 4].map((waves, axis) => (2 * Math.PI * waves) / (shape[axis] * spacing[axis]));
  solver.setPotential("phi", (x, y, z) => Math.cos(k[0] * x + k[1] * y + k[2] * z));
  solver.step();
  const { current, previous } = solver.potential("phi");
  solver.step();
  const sum = solver.potential("phi").current.reduce((total, u, i) => total + (u + previous[i]) * current[i], 0);
  const phase = Math.acos(sum / current.reduce((total, u) => total + 2 * u * u, 0));
  solver.close();
  const sines = k.map((wavenumber, axis) => Math.sin((wavenumber * spacing[axis]) / 2) ** 2);
  const [x, y, z] = spacing.map((cell) => ((C * solver.timeStep) / cell) ** 2);
  const across = stencil === "standard" ? 1 : 1 - (1 + 0.02 / (x + y)) * sines[2];
  return phase / (2 * Math.asin(Math.sqrt(across * (x * sines[0] + y * sines[1]) + z * sines[2]))) - 1;
}

/** log₁₀ of the largest value 300 steps after a unit spike. Users cannot choose 𝒜, so this calls the kernel. */
function spikeGrowth(engine: Engine, side?: number): number {
  const core = coreOf(engine);
  const { fields, tasks } = planStencil(
    checkedSettings({ shape: [8, 8, 8], spacing: [1, 1, 0.5], stencil: "non-standard", ...PERIODIC }),
  );
  return core.withArena((arena) => {
    const stencil = arena.struct("WaveStencil", { ...fields, side: side ?? fields.side });
    const levels = [arena.doubles(512), arena.doubles(512)];
    [levels[0][0], levels[1][0]] = [1, 1];
    for (let n = 0; n < 300; n++) core.parallel("advanceWave", tasks, stencil, levels[n % 2], levels[1 - (n % 2)]);
    return Math.log10(Math.max(...levels[0].map(Math.abs)));
  });
}

function isRefused(engine: Engine, spacing: number[]): boolean {
  try {
    planElectromagnetic(engine, { shape: [4, 4, 4], spacing, stencil: "non-standard" }).close();
    return false;
  } catch (error) {
    return error instanceof InputError;
  }
}

export function stencilChecks(engine: Engine): Check[] {
  const alongZ = { shape: [4, 5, 64], spacing: [0.1, 0.1, 1 / 64], stencil: "non-standard" } as const;
  const alongX = (["standard", "non-standard"] as const).flatMap((stencil) => {
    const errors = [32, 64, 128].map((cells) => {
      const spacing = [1 / cells, 1, 0.5 / cells];
      return transitError(engine, { shape: [cells, 1, 1], spacing, stencil, timeStep: spacing[2] / C }, 0);
    });
    return [
      ...["4.2e-2", "1.05e-2", "2.6e-3"].map((figure, i) =>
        quoted(`F1 ${stencil}: error of a pulse along x, ${32 << i} cells`, errors[i], figure),
      ),
      between(`F1 ${stencil}: its order`, Math.log2(errors[0] / errors[2]) / 2, 1.9, 2.1),
      below(`F1 ${stencil}: frequency of an oblique mode`, frequencyError(engine, stencil), 1e-10),
    ];
  });
  return [
    below("F1 non-standard: a pulse along z returns", transitError(engine, alongZ, 2), 1e-12),
    ...alongX,
    between("F1 log₁₀ of a spike's growth, the paper's 𝒜", spikeGrowth(engine), -2, 1),
    between("F1 log₁₀ of a spike's growth, 𝒜 = 0.24", spikeGrowth(engine, 0.24), 20, 50),
    { name: "F1 r ≥ 1 is refused", expected: 1, computed: Number(isRefused(engine, [1, 1, 0.71])), tolerance: 0 },
  ];
}
