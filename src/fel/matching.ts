/** The linear optics of an undulator line: its quadrupoles and the undulators' own focusing. All else counts as a drift. */
import { InputError } from "../errors.ts";
import type { Line } from "./line.ts";

export interface Twiss {
  readonly beta: number;
  readonly alpha: number;
}

export interface Optics {
  readonly x: Twiss;
  readonly y: Twiss;
}

interface Piece {
  readonly length: number;
  /** In 1/m². */
  readonly strength: number;
}

type Transfer = readonly [number, number, number, number];

function piecesOf(line: Line, plane: 0 | 1, gamma: number, end: number): Piece[] {
  const changes = [{ z: end, by: 0 }];
  for (const element of line.elements) {
    const { start, length } = element;
    let by = 0;
    if (element.kind === "quadrupole") by = ((plane === 0 ? 1 : -1) * element.strength * line.gamma) / gamma;
    if (element.kind === "undulator") {
      const aw = element.aw + ((element.taper ?? 0) * length) / 2;
      by = element.focusing[plane] * ((2 * Math.PI * aw) / (element.period * gamma)) ** 2;
    }
    if (by !== 0 && start < end) changes.push({ z: start, by }, { z: Math.min(end, start + length), by: -by });
  }
  let [from, strength] = [0, 0];
  return changes
    .sort((a, b) => a.z - b.z)
    .map(({ z, by }) => {
      const piece = { length: z - from, strength };
      [from, strength] = [z, strength + by];
      return piece;
    });
}

function transferOf({ length, strength }: Piece): Transfer {
  const phase = Math.sqrt(Math.abs(strength)) * length;
  const [cosine, sine] = strength > 0 ? [Math.cos(phase), Math.sin(phase)] : [Math.cosh(phase), Math.sinh(phase)];
  const reach = phase === 0 ? length : (length * sine) / phase;
  return [cosine, reach, -strength * reach, cosine];
}

function periodic(pieces: readonly Piece[]): Twiss | undefined {
  const [a, b, c, d] = pieces
    .map(transferOf)
    .reduce(([a, b, c, d], [e, f, g, h]) => [e * a + f * c, e * b + f * d, g * a + h * c, g * b + h * d]);
  // This form of 1 − cos²μ does not cancel in a weak channel.
  const sine = Math.sign(b) * Math.sqrt(-b * c - (a - d) ** 2 / 4);
  return Math.abs(sine) > 1e-9 ? { beta: b / sine, alpha: (a - d) / (2 * sine) } : undefined;
}

/** The optics at the start that repeat after `length`, in each plane that has any. */
export function periodicOptics(line: Line, length: number = line.length, gamma: number = line.gamma): Partial<Optics> {
  return { x: periodic(piecesOf(line, 0, gamma, length)), y: periodic(piecesOf(line, 1, gamma, length)) };
}

/** Eight for each radian of betatron phase, which is far more than any line has. */
const MAX_PARTS = 1e6;

/** The beta functions, averaged over the line, of a beam that starts with the given optics. */
export function meanBeta(line: Line, start: Optics, gamma: number = line.gamma): { x: number; y: number } {
  const mean = ({ beta, alpha }: Twiss, plane: 0 | 1): number => {
    let [integral, allParts] = [0, 0];
    for (const { length, strength } of piecesOf(line, plane, gamma, line.length)) {
      const parts = Math.ceil(8 * Math.sqrt(Math.abs(strength)) * length + 1e-9);
      allParts += parts;
      if (allParts > MAX_PARTS)
        throw new InputError(`a focusing strength of ${strength} /m² over ${length} m is too large to track`);
      const [a, b, c, d] = transferOf({ length: length / parts / 2, strength });
      const halfway = (): number => {
        const slope = (1 + alpha * alpha) / beta;
        [beta, alpha] = [
          a * a * beta - 2 * a * b * alpha + b * b * slope,
          -a * c * beta + (a * d + b * c) * alpha - b * d * slope,
        ];
        return beta;
      };
      // Simpson's rule.
      for (let part = 0; part < parts; part++) integral += ((beta + 4 * halfway() + halfway()) * length) / (6 * parts);
    }
    return line.length > 0 ? integral / line.length : beta;
  };
  return { x: mean(start.x, 0), y: mean(start.y, 1) };
}
