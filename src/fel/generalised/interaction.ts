/**
 * The generalised pusher and the multipole source of K. Hwang and J. Qiang, Phys. Rev. Accel. Beams 21, 120702 (2018), for
 * the 3D solver and planar undulators. In the terms of `integrals.ts`, with the peak K and E in units of mc²,
 *
 *     dγ/dz = −(√2/γ)·Σ Im(exp(ihθ)·B·E),   w = K/(ku·γ),
 *     B = K·∫C + px·∫1 + K·∫zC·∂z + w·K·∫SC·∂x   +   w·px·∫S·∂x + w²·K·∫S²C·∂x²/2 + i·γ·∫1·∂x/(hk).
 *
 * The paper's (26) ends with the fourth term. The next two, with the slope of ∫SC in ζ, are how odd harmonics feel a
 * gradient. The last is the work of the axial field that a gradient implies, which even harmonics have at leading order.
 * Particles are those at whole periods, so ∂z and θ̇ carry the ripple of γ within a period.
 */
import type { Arena } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { ELECTRON_MASS, VACUUM_IMPEDANCE } from "../../numerics/constants.ts";
import type { CartesianOptions } from "../cartesian/options.ts";
import type { Interaction } from "../cartesian/orderings.ts";
import type { Passes } from "../cartesian/passes.ts";
import { SAME_PLACE, type Step } from "../steps.ts";
import { periodIntegrals } from "./integrals.ts";

export interface Refinement extends Interaction {
  /** What a checkpoint must keep besides beam and light. */
  readonly state: Readonly<Record<string, Float64Array>>;
}

/** The undulator of a step, as the kernels of pusher and source read it. */
class Wiggle {
  readonly struct: Struct<"FelWiggle">;
  private readonly passes: Passes;
  private readonly integrals: readonly Struct<"FelIntegrals">[];

  constructor(passes: Passes, arena: Arena) {
    const { engine, lights } = passes;
    this.passes = passes;
    this.integrals = lights.map(() => arena.struct("FelIntegrals"));
    this.struct = arena.struct("FelWiggle", {
      pass: passes.struct,
      scratch: arena.scratch(engine.call("generalisedBlockBytes", lights.length)),
      integrals: arena.pointers(this.integrals),
    });
  }

  prepare({ undulator }: Step): void {
    const { passes, struct } = this;
    passes.struct.lead = passes.slippage.lead;
    if (!undulator) return;
    struct.ku = (2 * Math.PI) / undulator.period;
    const peak = Math.SQRT2 * undulator.aw;
    if (peak === struct.peak) return;
    struct.peak = peak;
    struct.xi = peak ** 2 / (4 + 2 * peak ** 2);
    passes.lights.forEach(({ harmonic }, index) => {
      const { cosine, one, ...dipoles } = periodIntegrals(harmonic, struct.xi);
      Object.assign(this.integrals[index], dipoles, {
        cosine: cosine.value,
        cosinePerXi: cosine.perXi,
        cosinePerZeta: cosine.perZeta,
        cosineRamp: cosine.ramp,
        one: one.value,
        onePerXi: one.perXi,
        onePerZeta: one.perZeta,
        oneRamp: one.ramp,
      });
    });
  }
}

/** ∂z is the change of the light that a slice has seen over one step, slippage included. */
function generalisedPusher(passes: Passes, arena: Arena, wiggle: Wiggle): Refinement {
  const { engine, lights, slices } = passes;
  const earlier = lights.map(({ grid }) => arena.doubles(2 * grid.points ** 2 * slices));
  // The start and the length of the step in which that light was kept.
  const kept = Float64Array.of(-1, 0);
  const struct = arena.struct("FelGeneralisedPush", {
    wiggle: wiggle.struct,
    scale: Math.SQRT2 / ELECTRON_MASS,
    earlier: arena.pointers(earlier),
  });
  return {
    state: { ...Object.fromEntries(lights.map(({ harmonic }, i) => [`earlier${harmonic}`, earlier[i]])), kept },
    push(step: Step, length: number): void {
      wiggle.prepare(step);
      const [z, distance] = kept;
      struct.length = length;
      struct.inverseDistance = step.z <= z + distance + SAME_PLACE ? 1 / distance : 0;
      const parts = slices > 1 ? 1 : passes.parts;
      engine.parallel("pushFelGeneralised", slices * parts, struct, parts);
      if (step.z === z) return;
      lights.forEach((light, index) => {
        engine.parallel("rememberFelLight", slices, light.struct, passes.slippage.lead, earlier[index]);
      });
      kept.set([step.z, step.length]);
    },
  };
}

function multipoleSource(passes: Passes, arena: Arena, wiggle: Wiggle, options: CartesianOptions): Interaction {
  const { engine, lights, parts } = passes;
  const { window } = passes.beam;
  const struct = arena.struct("FelMultipoleSource", {
    wiggle: wiggle.struct,
    perPhase: window.timeDependent ? 1 / (2 * passes.struct.k * window.spacing) : 0,
    // On several ranks the ghosts close the window.
    periodic: (options.periodic ?? false) && engine.communicator.size === 1,
    ramps: options.pusher === "generalised",
  });
  return {
    radiate(step: Step): void {
      wiggle.prepare(step);
      struct.scale = (VACUUM_IMPEDANCE * step.length) / Math.SQRT2;
      passes.feedWidely((slices) => {
        const slots = passes.slippage.lead > 0 ? lights[0].slots : slices;
        if (slots > 1 && options.diffraction !== "fft") {
          engine.parallel("radiateFelMultipoles", slots, struct);
          return;
        }
        for (let slot = 0; slot < slots; slot++) {
          engine.parallel("depositFelMultipoles", parts, struct, slot, parts);
          passes.solve(slot, parts);
        }
      });
    },
  };
}

/** The parts of a step that `pusher` and `source` replace. */
export function refineInteraction(passes: Passes, arena: Arena, options: CartesianOptions): Refinement {
  const [generalised, multipole] = [options.pusher === "generalised", options.source === "multipole"];
  if (!(generalised || multipole)) return { state: {} };
  const wiggle = new Wiggle(passes, arena);
  return {
    ...(generalised ? generalisedPusher(passes, arena, wiggle) : { state: {} }),
    ...(multipole ? multipoleSource(passes, arena, wiggle, options) : {}),
  };
}
