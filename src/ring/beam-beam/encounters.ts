/** The places at which two bunches meet in a turn, and the motion at small amplitudes through them. */
import { InputError } from "../../errors.ts";
import type { Pair } from "../../poisson/open-plane.ts";
import { type BeamDesign, beamBeamParameters, type Crossing, chargeOf, kickStrength, sizeOf } from "./design.ts";

/** Every place has the β functions of the designs. For short bunches only their ratios matter. */
export interface MeetingPlace {
  /** From the first place, in units of 2π. A negative one counts back from the end of the turn. */
  readonly phase: Pair;
  /** Of the first beam's orbit from the second's, in metres. */
  readonly offset: Pair;
  readonly crossing?: Crossing;
  /** For long-range encounters: how many are lumped here. */
  readonly longRange?: number;
}

/** The phase advances from place `index` to the next, in units of 2π. The last arc closes the turn. */
export function arcAfter({ x, y }: BeamDesign, places: readonly MeetingPlace[], index: number): Pair {
  const [across, up] = [x, y].map(({ tune }, axis) => {
    const at = ({ phase }: MeetingPlace): number => (phase[axis] < 0 ? tune + phase[axis] : phase[axis]);
    return (index + 1 < places.length ? at(places[index + 1]) : tune) - at(places[index]);
  });
  return [across, up];
}

/** In ln t. The integrand is smooth there, so the trapezoidal rule converges geometrically. */
const STEP = 0.25;
const SPAN = 30;

/** The field of a Gaussian, which tends to 1/r, and its slope, both along the first of the two axes. */
function gaussianField([x, y]: Pair, [sizeX, sizeY]: Pair): { field: number; slope: number } {
  const first = 2 * Math.log(Math.min(sizeX, sizeY)) - SPAN;
  const last = Math.log(x * x + y * y + sizeX ** 2 + sizeY ** 2) + SPAN;
  if (!Number.isFinite(last - first))
    throw new InputError(`the field of a beam of ${sizeX} m by ${sizeY} m cannot be computed at ${x} m, ${y} m`);
  let [field, slope] = [0, 0];
  for (let u = first; u < last; u += STEP) {
    const t = Math.exp(u);
    const [a, b] = [2 * sizeX ** 2 + t, 2 * sizeY ** 2 + t];
    const weight = (STEP * t * Math.exp(-(x * x) / a - (y * y) / b)) / (a * Math.sqrt(a * b));
    field += x * weight;
    slope += (1 - (2 * x * x) / a) * weight;
  }
  return { field, slope };
}

function along(axis: number, [x, y]: readonly number[]): Pair {
  return axis === 0 ? [x, y] : [y, x];
}

/** The mean kick on a bunch of `own` that passes `other` at `offset`. */
export function meanKick(own: BeamDesign, other: BeamDesign, offset: Pair): Pair {
  const sizes = (["x", "y"] as const).map((name) => Math.hypot(sizeOf(own[name]), sizeOf(other[name])));
  const strength = kickStrength(own, other) * chargeOf(other);
  const [x, y] = [0, 1].map((axis) => strength * gaussianField(along(axis, offset), along(axis, sizes)).field);
  return [x, y];
}

/** ξ at one place, with its offset. A crossing angle widens the other beam by Piwinski's factor. */
function parametersAt(own: BeamDesign, other: BeamDesign, { offset, crossing, longRange = 1 }: MeetingPlace): number[] {
  const { halfAngle = 0, plane = 0 } = crossing ?? {};
  const tilt = other.z.length * Math.tan(halfAngle);
  const [x, y] = [sizeOf(other.x), sizeOf(other.y)];
  const sizes = [Math.hypot(x, tilt * Math.cos(plane)), Math.hypot(y, tilt * Math.sin(plane))];
  return beamBeamParameters(own, other).map((nominal, axis) => {
    const { slope } = gaussianField(along(axis, offset), along(axis, sizes));
    return longRange * nominal * slope * [x, y][axis] * (x + y);
  });
}

/** The tunes of a particle on the orbit of `own`, through all places. NaN where its motion is unstable. */
export function centralTunes(own: BeamDesign, other: BeamDesign, places: readonly MeetingPlace[]): Pair {
  const parameters = places.map((place) => parametersAt(own, other, place));
  const [x, y] = [own.x, own.y].map(({ tune }, axis) => {
    let [a, b, c, d] = [1, 0, 0, 1];
    for (let i = 0; i < places.length; i++) {
      const focusing = 4 * Math.PI * parameters[i][axis];
      [c, d] = [c - focusing * a, d - focusing * b];
      const angle = 2 * Math.PI * arcAfter(own, places, i)[axis];
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      [a, b, c, d] = [cos * a + sin * c, cos * b + sin * d, cos * c - sin * a, cos * d - sin * b];
    }
    const fraction = (Math.sign(b) * Math.acos((a + d) / 2)) / (2 * Math.PI);
    return fraction + Math.round(tune - fraction);
  });
  return [x, y];
}
