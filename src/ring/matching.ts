/**
 * The beam whose second moments repeat from turn to turn, space charge included. They are a fixed point: the matched
 * moments of the matrix that they themselves give. Newton's method finds it, and follows it as the charge is raised.
 */
import { lineCharge, type Reference } from "../beam/canonical.ts";
import { InputError } from "../errors.ts";
import { freeEntries, raiseCharge } from "./continuation.ts";
import { circumference, type Lattice, lengthOf } from "./elements.ts";
import { bunchedLens, type Channel, coastingLens, followEnvelope, fuse, type Lens } from "./envelope.ts";
import { identity, type Matrix, matrixOf, product } from "./matrix.ts";
import { carry, dispersionOf, longitudinalMode, type Mode, phaseBetween, transverseModes, twissOf } from "./modes.ts";
import { atConstantEnergy, closedOrbit, matricesAlong } from "./optics.ts";
import { type Splitting, schedule } from "./schedule.ts";

interface Transverse {
  /** Normalised, rms. */
  readonly normEmitX: number;
  readonly normEmitY: number;
  /** The rms of pz. */
  readonly momentumSpread?: number;
}

export interface CoastingBeam extends Transverse {
  /** In A. */
  readonly current: number;
}

/**
 * One of `sigmaZ`, `momentumSpread` and `normEmitZ` gives a bunch that is matched in z too. With the first two together
 * it is matched in x and y alone, as if it kept its length.
 */
export interface BunchedBeam extends Transverse {
  /** In C. It takes the sign of the species. */
  readonly charge: number;
  /** In the laboratory. */
  readonly sigmaZ?: number;
  /** β₀γ₀ times the rms area in z and pz. */
  readonly normEmitZ?: number;
}

export type RingBeam = CoastingBeam | BunchedBeam;

export interface MatchedPlane {
  readonly beta: number;
  readonly alpha: number;
  /** The rms size at the start, dispersion included. */
  readonly sigma: number;
  /** Per turn, in radians, depressed by space charge. */
  readonly phaseAdvance: number;
  /** The same without space charge. */
  readonly barePhaseAdvance: number;
}

export interface EnvelopePoint {
  readonly s: number;
  readonly sigmaX: number;
  readonly sigmaY: number;
  readonly sigmaZ: number;
}

export interface MatchedBeam {
  readonly beam: RingBeam;
  readonly reference: Reference;
  readonly x: MatchedPlane;
  readonly y: MatchedPlane;
  /** If it is matched in z. */
  readonly z?: MatchedPlane;
  /** The closed orbit at the start, and the second moments about it. */
  readonly centre: readonly number[];
  readonly moments: Matrix;
  /** Turns six uncorrelated numbers of unit variance into coordinates about the centre. */
  readonly shape: Matrix;
  /** At the start, and after each element. */
  readonly envelope: readonly EnvelopePoint[];
}

function checkBeam(beam: RingBeam): void {
  if ("current" in beam === "charge" in beam)
    throw new InputError("a beam needs a current if it is coasting, or else a charge, and not both");
  const required = ["normEmitX", "normEmitY", "current" in beam ? "current" : "charge"];
  for (const name of ["normEmitX", "normEmitY", "sigmaZ", "normEmitZ", "momentumSpread", "current", "charge"]) {
    const value: number | undefined = Reflect.get(beam, name);
    if (value === undefined && !required.includes(name)) continue;
    if (value === undefined || !Number.isFinite(value))
      throw new InputError(`${name} must be a number, found ${value}`);
    if (name === "current" || name === "charge" || value > 0 || (value === 0 && name === "momentumSpread")) continue;
    throw new InputError(`${name} must be positive, found ${value}`);
  }
  if ("current" in beam) return;
  const { sigmaZ, momentumSpread, normEmitZ } = beam;
  if (normEmitZ ? sigmaZ !== undefined || momentumSpread !== undefined : !sigmaZ && !momentumSpread)
    throw new InputError("a bunch needs sigmaZ, momentumSpread or both, or else normEmitZ alone");
}

function isMatchedInZ(beam: RingBeam): beam is BunchedBeam {
  return "charge" in beam && (beam.sigmaZ === undefined || beam.momentumSpread === undefined);
}

function modesOf(turn: Matrix, beam: RingBeam): Mode[] {
  return [...transverseModes(turn), ...(isMatchedInZ(beam) ? [longitudinalMode(turn)] : [])];
}

function shapeOf(turn: Matrix, beam: RingBeam, { momentum }: Reference): Matrix {
  const modes = modesOf(turn, beam);
  const scaled = (vector: readonly number[], scale: number): number[] => vector.map((value) => value * scale);
  const emittances = [beam.normEmitX / momentum, beam.normEmitY / momentum];
  const { momentumSpread = 0, sigmaZ = 0, normEmitZ = 0 }: Partial<BunchedBeam> = beam;
  if (modes[2]) {
    const { beta, alpha } = twissOf(modes[2], 2);
    emittances.push(normEmitZ / momentum + sigmaZ ** 2 / beta + (momentumSpread ** 2 * beta) / (1 + alpha ** 2));
  }
  const columns = modes.flatMap(({ u, w }, k) => [u, w].map((vector) => scaled(vector, Math.sqrt(emittances[k]))));
  if (!modes[2]) {
    for (const column of columns) column[4] = 0;
    columns.push([0, 0, 0, 0, sigmaZ, 0], scaled(dispersionOf(turn), momentumSpread));
  }
  return matrixOf((i, j) => columns[j][i]);
}

function momentsOf(shape: Matrix): Matrix {
  return matrixOf((i, j) => shape[i].reduce((total, value, k) => total + value * shape[j][k], 0));
}

/** With z and pz both held. */
function frozen(matrix: Matrix): Matrix {
  return atConstantEnergy(matrix).map((row, i) => (i === 4 ? [0, 0, 0, 0, 1, 0] : row));
}

/** Stands for the continuous envelope equations. */
function fineSplitting(lattice: Lattice): Splitting {
  return { order: 4, kicksPerElement: 2, step: Math.abs(circumference(lattice)) / 20 || undefined };
}

/** Give it the tracker's `splitting` to match to the very kicks that particles get. The default is a fine one. */
export function matchBeam(lattice: Lattice, reference: Reference, beam: RingBeam, splitting?: Splitting): MatchedBeam {
  checkBeam(beam);
  const intensity = Math.abs("current" in beam ? beam.current : beam.charge);
  const steps = schedule(lattice, reference, splitting ?? fineSplitting(lattice), intensity > 0);
  const centre = closedOrbit(steps.flat(), reference);
  const orbit = [...centre];
  const hold = isMatchedInZ(beam) ? (matrix: Matrix): Matrix => matrix : frozen;
  const elements = steps.map((own) =>
    matricesAlong(own, reference, orbit).map((matrix, k) => (own[k].kind === "kick" ? own[k].length : hold(matrix))),
  );
  const channel = fuse(elements.flat());
  const lensAt = (share: number): Lens => {
    if (share === 0) return () => identity();
    if ("current" in beam) return coastingLens(reference, lineCharge(reference, share * intensity));
    const lens = bunchedLens(reference, Math.sign(reference.species.charge) * share * intensity);
    return (moments, length) => hold(lens(moments, length));
  };
  const turnAt = (share: number, moments: Matrix): Matrix =>
    product(followEnvelope(channel, lensAt(share), moments).matrices);
  const bare = turnAt(0, identity());
  if (isMatchedInZ(beam) && bare[5][4] === 0)
    throw new InputError(
      "the bunch cannot be matched in z, where nothing focuses: give both sigmaZ and momentumSpread",
    );

  const start = momentsOf(shapeOf(bare, beam, reference));
  const matchedTo = (share: number, now: Matrix): Matrix => momentsOf(shapeOf(turnAt(share, now), beam, reference));
  const entries = freeEntries(channel, start, isMatchedInZ(beam) ? 3 : 2);
  const { share, moments } = intensity > 0 ? raiseCharge(matchedTo, start, entries) : { share: 1, moments: start };
  if (share < 1) {
    const limit = `${Number((share * intensity).toPrecision(3))} ${"current" in beam ? "A" : "C"}`;
    throw new InputError(
      `the beam cannot be matched: no periodic envelope was found beyond ${limit}, where space charge brings a ` +
        "phase advance close to 0° or a multiple of 180°. Lower the intensity, raise the emittances or move the tunes",
    );
  }

  const turn = turnAt(1, moments);
  const shape = shapeOf(turn, beam, reference);
  const modes = modesOf(turn, beam);
  const depressed = follow(lattice, elements, lensAt(1), moments, modes);
  const { phases } = follow(lattice, elements, lensAt(0), moments, modesOf(bare, beam));
  const [x, y, z] = modes.map((mode, plane) => ({
    ...twissOf(mode, plane),
    sigma: Math.sqrt(moments[2 * plane][2 * plane]),
    phaseAdvance: depressed.phases[plane],
    barePhaseAdvance: phases[plane],
  }));
  return { beam, reference, x, y, ...(z && { z }), centre, moments, shape, envelope: depressed.envelope };
}

function follow(
  lattice: Lattice,
  elements: readonly Channel[],
  lens: Lens,
  start: Matrix,
  startModes: readonly Mode[],
): { phases: number[]; envelope: EnvelopePoint[] } {
  let [moments, modes, s] = [start, startModes, 0];
  const phases = modes.map(() => 0);
  const point = (): EnvelopePoint => {
    const [sigmaX, sigmaY, sigmaZ] = [0, 2, 4].map((i) => Math.sqrt(moments[i][i]));
    return { s, sigmaX, sigmaY, sigmaZ };
  };
  const envelope = [point()];
  lattice.forEach((element, index) => {
    const { matrices, end } = followEnvelope(elements[index], lens, moments);
    for (const matrix of matrices) {
      modes = modes.map((mode, plane) => {
        const next = carry(matrix, mode);
        phases[plane] += phaseBetween(mode, next, plane, element.kind === "matrix");
        return next;
      });
    }
    moments = end;
    s += lengthOf(element);
    envelope.push(point());
  });
  return { phases, envelope };
}
