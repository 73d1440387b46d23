/** The Boris push, Lorentz boosts, and the continuity of the deposit. */
import { coreOf, type Engine } from "../../src/compute/handle.ts";
import { boostField, boostParticles, type FieldValue, planElectromagnetic } from "../../src/electromagnetic/index.ts";
import { SPEED_OF_LIGHT as C, ELECTRON_MASS } from "../../src/numerics/constants.ts";
import { Random } from "../../src/numerics/random.ts";
import { type Triple, triple } from "../../src/numerics/vector.ts";
import { below, between, type Check } from "../check.ts";
import { centredGrid, continuityResidual, scattered } from "./particle-tools.ts";

/** One turn of a weightless electron in 1 T. The radius is half the largest distance from the start. */
function gyration(engine: Engine, steps: number): { momentum: number; radius: number } {
  const u = 3;
  const radius = (u * ELECTRON_MASS) / C;
  const timeStep = (2 * Math.PI * radius * Math.hypot(1, u)) / (u * C * steps);
  const solver = planElectromagnetic(engine, { shape: [2, 2, 2], spacing: 1, boundary: "periodic", timeStep });
  const bunch = solver.addParticles(
    { species: "electron", x: [0], y: [0], z: [0], px: [u], py: [0], pz: [0], weight: [0] },
    { external: () => ({ electric: [0, 0, 0], magnetic: [0, 0, 1] }) },
  );
  let [momentum, diameter] = [0, 0];
  for (let step = 0; step < steps; step++) {
    solver.step();
    const { y, px, py } = bunch.particles();
    momentum = Math.max(momentum, Math.abs(Math.hypot(px[0], py[0]) / u - 1));
    diameter = Math.max(diameter, y[0]);
  }
  solver.close();
  return { momentum, radius: Math.abs(diameter / (2 * radius) - 1) };
}

export function borisChecks(engine: Engine): Check[] {
  const [coarse, fine] = [64, 128].map((steps) => gyration(engine, steps));
  return [
    below("Boris: change of |p| in a magnetic field", Math.max(coarse.momentum, fine.momentum), 1e-13),
    between("Boris: order of the radius γmv/(qB)", Math.log2(coarse.radius / fine.radius), 1.9, 2.1),
  ];
}

function dot(a: Triple, b: Triple): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

function invariants({ electric: e, magnetic: b }: FieldValue): number[] {
  return [C * dot(e, b), dot(e, e) - C * C * dot(b, b)];
}

function largestGap(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));
}

/** Into the frame of the infrared FEL. All quantities are of order one. */
export function boostChecks(): Check[] {
  const frame = 70.92;
  const random = new Random(4);
  const draw = (mean: number = 0): number[] => Array.from({ length: 50 }, () => mean + random.normal());
  const given = { x: draw(), px: draw(), y: draw(), py: draw(), z: draw(), pz: draw(100) };
  const weight = draw().fill(1);
  const back = boostParticles(boostParticles({ ...given, species: "electron", weight }, frame, 1e-9), -frame);
  const particleGap = Math.max(...Object.entries(given).map(([name, values]) => largestGap(values, back[name as "x"])));
  let [fieldGap, invariantGap] = [0, 0];
  for (let trial = 0; trial < 50; trial++) {
    const field = { electric: triple(() => random.normal()), magnetic: triple(() => random.normal() / C) };
    const boosted = boostField(field, frame);
    const { electric, magnetic } = boostField(boosted, -frame);
    fieldGap = Math.max(fieldGap, largestGap(electric, field.electric), C * largestGap(magnetic, field.magnetic));
    invariantGap = Math.max(invariantGap, largestGap(invariants(boosted), invariants(field)));
  }
  return [
    below("boost and inverse: particles", particleGap, 1e-10),
    below("boost and inverse: fields", fieldGap, 1e-10),
    below("boost: change of E·B and E² − c²B²", invariantGap, 1e-10),
  ];
}

export function continuityChecks(engine: Engine): Check[] {
  const core = coreOf(engine);
  const settings = centredGrid([12, 10, 24], [1e-3, 1.2e-3, 0.9e-3], ["mur-2", "periodic", "dirichlet"]);
  const residual = core.withArena((arena) =>
    continuityResidual(core, arena, settings, scattered(core, arena, settings, 5001, 1.2)),
  );
  return [below("continuity: residual in charges of a particle", residual, 1e-13)];
}
