/** Gaussian slices, from their parameters. */
import { InputError } from "../../errors.ts";
import type { PlaneParameters, SliceParameters } from "../beam.ts";
import type { Points } from "./points.ts";
import type { BeamSource, SliceShape } from "./source.ts";

/** What is wrong with a slice, if anything is. */
export function sliceFault({
  current,
  gamma,
  sigmaGamma,
  x,
  y,
  bunching,
  modulation,
}: SliceParameters): string | undefined {
  if (!(current >= 0 && current < Infinity)) return `the current must not be negative, but is ${current} A`;
  if (!(sigmaGamma >= 0)) return `the energy spread must not be negative, but is ${sigmaGamma}`;
  if (!(gamma > 1 && gamma < Infinity)) return `γ must be above 1, but is ${gamma}`;
  const reach = 5 * sigmaGamma + Math.abs(modulation?.amplitude ?? 0);
  if (!(gamma - reach > 1))
    return `the spread and modulation of γ reach ${reach} from its mean of ${gamma}, and so below 1`;
  if (!Number.isFinite((bunching?.amplitude ?? 0) + (bunching?.phase ?? 0) + (modulation?.phase ?? 0))) {
    return "the bunching and the phases must be finite";
  }
  return planeFault("x", x) ?? planeFault("y", y);
}

function planeFault(
  name: string,
  { emittance, beta, alpha, centre = 0, momentum = 0 }: PlaneParameters,
): string | undefined {
  if (!(emittance >= 0)) return `the emittance in ${name} must not be negative, but is ${emittance} m`;
  if (!(beta > 0)) return `the beta function in ${name} must be positive, but is ${beta} m`;
  return Number.isFinite(emittance + beta + alpha + centre + momentum)
    ? undefined
    : `the optics in ${name} must be finite`;
}

function subtract(values: Float64Array, factor: number, other: Float64Array): void {
  for (let i = 0; i < values.length; i++) values[i] -= factor * other[i];
}

function rescale(values: Float64Array, factor: number, offset: number): void {
  for (let i = 0; i < values.length; i++) values[i] = offset + factor * values[i];
}

function placePlane(position: Float64Array, slope: Float64Array, plane: PlaneParameters, gamma: number): void {
  const { emittance, beta, alpha, centre = 0, momentum = 0 } = plane;
  const [size, spread] = [Math.sqrt((emittance * beta) / gamma), Math.sqrt((emittance * gamma) / beta)];
  subtract(slope, alpha, position);
  rescale(slope, spread, momentum);
  rescale(position, size, centre);
}

export function gaussianSource(at: (s: number) => SliceParameters): BeamSource {
  const checked = (s: number): SliceParameters => {
    const slice = at(s);
    const fault = sliceFault(slice);
    if (fault) throw new InputError(`at s = ${Number(s.toPrecision(6))} m in the bunch, ${fault}`);
    return slice;
  };
  return {
    current: (s) => checked(s).current,
    slice(s: number): SliceShape {
      const slice = checked(s);
      return {
        ...slice,
        place([gamma, x, px, y, py]: Points): void {
          rescale(gamma, slice.sigmaGamma, slice.gamma);
          placePlane(x, px, slice.x, slice.gamma);
          placePlane(y, py, slice.y, slice.gamma);
        },
      };
    },
  };
}
