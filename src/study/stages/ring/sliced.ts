/** Plans the 2.5D kicks of a `ring` stage, and that of the exact Gaussian. */
import type { CanonicalBeam, Kick } from "../../../beam/canonical.ts";
import { InputError } from "../../../errors.ts";
import type { GaussianSpec, SlicedSpec } from "../../../formats/study/schema/ring-sliced.ts";
import type { Aperture } from "../../../ring/elements.ts";
import { GaussianKick, type GaussianKickOptions } from "../../../space-charge/symplectic/sliced/gaussian-kick.ts";
import { checkedCorrections, SlicedKick } from "../../../space-charge/symplectic/sliced/grid-kick.ts";
import { type PlaneOptions, planeLayout } from "../../../space-charge/symplectic/sliced/planes.ts";
import { Profiler, type SlicedOptions } from "../../../space-charge/symplectic/sliced/profile.ts";
import type { KickContext, KickPlan } from "./kicks.ts";

function sharedOptions(spec: GaussianSpec | SlicedSpec, { coasting, refuse }: KickContext): SlicedOptions {
  const { gaussians, longitudinal } = spec;
  if (coasting && gaussians > 1) refuse("gaussians", "is for a bunch, but with `current` the beam is coasting");
  if (spec.model === "gaussian-3d") return { gaussians, longitudinal };
  if (spec.referenceRule && spec.referenceLength) refuse("referenceRule", "cannot be given with `referenceLength`");
  const referenceLength = spec.referenceLength ?? spec.referenceRule;
  return { gaussians, longitudinal, curvature: spec.curvature, referenceLength };
}

export function planGaussian(spec: GaussianSpec, context: KickContext): KickPlan {
  const exact = spec.model === "gaussian-3d";
  const options: GaussianKickOptions = { ...sharedOptions(spec, context), size: spec.size, exact };
  return {
    build(engine, arena, beam): Kick {
      const start = spec.frozen ? new Profiler(engine, arena, options).measure(beam, spec.size) : undefined;
      const held = start && { size: start.size, gaussians: context.coasting ? 1 : start.wavelets };
      return new GaussianKick(engine, arena, { ...options, ...held });
    },
    cost: (particles) => ({ seconds: particles * (exact ? 3e-7 * (1 + spec.gaussians) : 2e-7), bytes: 1 << 17 }),
  };
}

function planeOf(spec: SlicedSpec, { refinement, refuse }: KickContext): PlaneOptions {
  const { boundary } = spec;
  const unused = { open: ["radius", "modes"], rectangular: ["radius"], round: ["width", "height"] } as const;
  for (const key of unused[boundary]) if (spec[key]) refuse(key, `has no meaning if the boundary is ${boundary}`);
  const needed = (key: "width" | "height" | "radius"): number =>
    spec[key] ?? refuse("boundary", `is ${boundary}, which needs \`${key}\``);
  const refined = (count: number): number => Math.max(1, Math.round(count * refinement));
  const counts = { grid: spec.mesh.map((count) => refined(count - 1) + 1), modes: spec.modes?.map(refined) };
  return boundary === "round"
    ? { boundary, radius: needed("radius"), ...counts }
    : { boundary, width: needed("width"), height: needed("height"), ...counts };
}

function wallOf(plane: PlaneOptions): Aperture | undefined {
  if (plane.boundary === "open") return undefined;
  if (plane.boundary === "round") return { shape: "round", radius: plane.radius };
  return { shape: "rectangular", halfWidth: plane.width / 2, halfHeight: plane.height / 2 };
}

function frozenOn(beam: CanonicalBeam, kick: SlicedKick): Kick {
  kick.solve(beam);
  return {
    apply: (moved, length) => kick.push(moved, length),
    get outside(): number {
      return kick.outside;
    },
  };
}

export function planSliced(spec: SlicedSpec, context: KickContext): KickPlan {
  const { longitudinalModes, corrections } = spec;
  if (context.coasting && longitudinalModes !== undefined)
    context.refuse("longitudinalModes", "is for a bunch, but with `current` the beam is coasting");
  const options = { ...sharedOptions(spec, context), ...planeOf(spec, context), longitudinalModes, corrections };
  let rounds: number;
  try {
    rounds = checkedCorrections(options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return context.refuse("model", `cannot be used so: ${error.message}`);
  }
  const { nodes, modes } = planeLayout(options);
  const cells = (nodes[0] + 3) * (nodes[1] + 3);
  const functions = (longitudinalModes ?? 1) + 2 * rounds;
  const table = spec.boundary === "round" ? cells * modes[0] * modes[1] : 0;
  return {
    build(engine, arena, beam): Kick {
      const kick = new SlicedKick(engine, arena, options);
      return spec.frozen ? frozenOn(beam, kick) : kick;
    },
    cost: (particles) => ({
      seconds: functions * (5e-8 * particles + (spec.frozen ? 0 : (1 + rounds) * 4e-8 * cells)),
      bytes: 8 * particles + 8 * cells * (3 * functions + 24) + table,
    }),
    mesh: nodes,
    wall: wallOf(options),
  };
}
