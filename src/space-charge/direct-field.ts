/**
 * Space charge by a direct sum over all pairs, in a time that grows as N². Each macroparticle is a point charge q in
 * uniform motion with momentum p: E = γ·q·R/(4πε₀·r³) and B = β × E/c, where r² = R² + (p·R)² is the square of the
 * distance in its rest frame. r counts as no less than the core radius.
 */
import { DIRECT_SOURCE } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import type { Field } from "../elements/field.ts";
import { COULOMB, SPEED_OF_LIGHT } from "../numerics/constants.ts";
import type { BeamState, SelfField } from "./self-field.ts";

export class DirectSpaceCharge implements SelfField {
  /** A copy, because the particles move while the fields are still being summed. */
  private readonly charges: Float64Array;
  private readonly sources: readonly Struct<"DirectSource">[];

  constructor(arena: Arena, capacity: number, coreRadius: number) {
    const charges = arena.doubles(8 * capacity);
    this.charges = charges;
    this.sources = [false, true].map((mirrored) =>
      arena.struct("DirectSource", { kind: DIRECT_SOURCE, charges, coreRadius, mirrored }),
    );
  }

  fieldsOf({ charges, shieldedUntil, image }: BeamState): readonly Field[] {
    let count = 0;
    for (const { bunch } of charges) {
      const { x, y, z, px, py, pz, charge } = bunch.particles;
      for (let i = 0; i < x.length; i++) {
        if (z[i] <= shieldedUntil) continue;
        const gamma = Math.sqrt(1 + px[i] ** 2 + py[i] ** 2 + pz[i] ** 2);
        const row = [x[i], y[i], z[i], px[i], py[i], pz[i], COULOMB * gamma * charge[i], 1 / (gamma * SPEED_OF_LIGHT)];
        this.charges.set(row, 8 * count++);
      }
    }
    return this.sources.slice(0, image ? 2 : 1).map((source) => ({ source: Object.assign(source, { count }) }));
  }
}
