/** The Liénard-Wiechert sum, which the paper proposes but does not run, against closed forms. */
import { Engine } from "../../src/compute/engine.ts";
import type { Arena } from "../../src/compute/memory.ts";
import { SPEED_OF_LIGHT as C, COULOMB } from "../../src/numerics/constants.ts";
import { Random } from "../../src/numerics/random.ts";
import { type Charges, type Fields, vectorsOf, zeroFields } from "../../src/space-charge/n-body/charges.ts";
import { directSolver } from "../../src/space-charge/n-body/direct.ts";
import { Histories, type RetardedOptions } from "../../src/space-charge/n-body/lienard-wiechert.ts";
import { chargeCloud } from "../charge-clouds.ts";
import { below, between, type Check } from "../check.ts";

/** The relative L2 difference of E and cB together. */
export function difference(found: Fields, exact: Fields): number {
  const flat = ({ electric, magnetic }: Fields): number[] =>
    [...electric, ...(magnetic ?? []).map((values) => values.map((b) => C * b))].flatMap((values) => [...values]);
  const [a, b] = [flat(found), flat(exact)];
  return Math.hypot(...a.map((value, i) => value - b[i])) / Math.hypot(...b);
}

/** Some retarded times lie before the first record, some among thinned ones, and some after the last. */
function straightError(engine: Engine, arena: Arena, coreRadius: number): number {
  const [count, random] = [101, new Random(7)];
  const { position, charge } = chargeCloud(arena, "gaussian", count, { bothSigns: true });
  const u = vectorsOf((axis) => charge.map(() => random.normal() + (axis === 2 ? 10 : 0)));
  const back = (s: number): Charges => ({
    position: vectorsOf((axis) =>
      position[axis].map((x, i) => x - (s * u[axis][i]) / Math.hypot(1, u[0][i], u[1][i], u[2][i])),
    ),
    momentum: u,
    charge,
  });
  const histories = new Histories(engine, arena, count, { records: 12, coreRadius });
  for (let s = 40; s > 0; s--) histories.record(-s / C, back(s));
  const [found, exact] = [zeroFields(arena, count, true), zeroFields(arena, count, true)];
  histories.solverAt(0)(back(0), position, found);
  directSolver(engine, arena, { coreRadius })(back(0), position, exact);
  return difference(found, exact);
}

/** A charge on z = √(1 + s²), at s = 0.5: M. Born, Ann. Phys. 335, 1 (1909). */
function hyperbolicError(engine: Engine, arena: Arena, steps: number, options: RetardedOptions = {}): number {
  const [now, count, random] = [0.5, 200, new Random(9)];
  const alongZ = (value: number): Charges["position"] => vectorsOf((axis) => Float64Array.of(axis === 2 ? value : 0));
  const charge = Float64Array.of(1 / COULOMB);
  const at = (s: number): Charges => ({ position: alongZ(Math.hypot(1, s)), momentum: alongZ(s), charge });
  const histories = new Histories(engine, arena, 1, { records: steps, ...options });
  for (let k = steps; k > 0; k--) histories.record((now - (4 * k) / steps) / C, at(now - (4 * k) / steps));
  const targets = vectorsOf(() => arena.doubles(Array.from({ length: count }, () => 0.4 + random.uniform())));
  const [found, exact] = [zeroFields(arena, count, true), zeroFields(arena, count, true)];
  histories.solverAt(now / C)(at(now), targets, found);
  for (let i = 0; i < count; i++) {
    const [x, y, z] = targets.map((values) => values[i]);
    const sum = 1 + now * now + x * x + y * y - z * z;
    const scale = 8 / ((sum - 2 * (x * x + y * y)) ** 2 + 4 * (x * x + y * y)) ** 1.5;
    const field = [x * z, y * z, -sum / 2, (-y * now) / C, (x * now) / C, 0];
    for (const [k, values] of [...exact.electric, ...(exact.magnetic ?? [])].entries()) values[i] = scale * field[k];
  }
  return difference(found, exact);
}

export async function checks(): Promise<Check[]> {
  const engine = await Engine.create({ threads: 1 });
  return engine.withArena((arena) => {
    const [coarse, fine] = [100, 400].map((steps) => hyperbolicError(engine, arena, steps));
    const without = hyperbolicError(engine, arena, 400, { radiation: false });
    return [
      below("F7 Liénard-Wiechert on straight histories against the direct sum", straightError(engine, arena, 0), 1e-10),
      below("F7 the same with a core", straightError(engine, arena, 2), 1e-10),
      below("Liénard-Wiechert against Born's field of hyperbolic motion", fine, 1e-6),
      between("its order in the step", Math.log2(coarse / fine) / 2, 2, 4.5),
      below("the same with 400 records thinned to 64", hyperbolicError(engine, arena, 400, { records: 64 }), 1e-4),
      between("its error without the radiation term", without, 0.1, 2),
    ];
  });
}
