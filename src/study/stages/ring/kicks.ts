/** From the `spaceCharge` of a `ring` stage, or of `trackRing`, to its kick. */
import type { CanonicalBeam, Kick } from "../../../beam/canonical.ts";
import type { Engine } from "../../../compute/engine.ts";
import type { Arena } from "../../../compute/memory.ts";
import type { RingSpaceChargeSpec } from "../../../formats/study/schema/ring-space-charge.ts";
import type { Aperture } from "../../../ring/elements.ts";
import type { NoisyBeam, ToleratedGrowth } from "../../../space-charge/symplectic/advice.ts";
import { planGaussian, planSliced } from "./sliced.ts";
import { planGridless, planPic } from "./spectral.ts";

export interface KickContext {
  /** `refine.mesh`, which multiplies the cells or modes per axis. */
  readonly refinement: number;
  /** Of the beam. A model that cannot take its kind refuses the key `model`. */
  readonly coasting: boolean;
  /** Throws an `InputError` that points at a key of `spaceCharge`. */
  refuse(key: string, message: string): never;
}

export interface KickPlan {
  /** `beam` is the one that entered the stage, also after a checkpoint, so a frozen model may measure it here. */
  build(engine: Engine, arena: Arena, beam: CanonicalBeam): Kick;
  /** Of one kick on one core, roughly, and of what it keeps. */
  cost(particles: number, threads: number): { readonly seconds: number; readonly bytes: number };
  /** For `check`. */
  readonly mesh?: readonly number[];
  /** A conducting pipe. Particles are lost on it, unless the stage has an `aperture` of its own. */
  readonly wall?: Aperture;
  /** The number of macroparticles whose noise gives the tolerated growth. */
  advise?(beam: NoisyBeam, tolerated: ToleratedGrowth): number;
}

export type KickPlanner<Spec> = (spec: Spec, context: KickContext) => KickPlan | undefined;

const MODELS: { readonly [Spec in RingSpaceChargeSpec as Spec["model"]]: KickPlanner<Spec> } = {
  off: () => undefined,
  gridless: planGridless,
  "symplectic-pic": planPic,
  "conventional-pic": planPic,
  gaussian: planGaussian,
  "gaussian-3d": planGaussian,
  sliced: planSliced,
};

export function planKick(spec: RingSpaceChargeSpec, context: KickContext): KickPlan | undefined {
  return (MODELS[spec.model] as KickPlanner<RingSpaceChargeSpec>)(spec, context);
}
