/** Traps in the layout of the lattice. */
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import type { LatticeLine } from "../lattice.ts";
import { SLACK } from "../nesting.ts";
import { likelyBeta, metres, type Subject, timeStepAt } from "./subject.ts";

/** At 12° of rf a step, the leapfrog's error in the energy gain is some 0.2 %. */
const LONGEST_PHASE_STEP = 12;
const FEWEST_STEPS_PER_ELEMENT = 4;

function exitOf({ v, length }: LatticeLine): number {
  return v[1] + length;
}

function earlyEnd({ lines, simulation, warn }: Subject): void {
  const last = lines[lines.length - 1];
  const { end } = simulation;
  if (last.type === -99) {
    if (exitOf(last) >= last.v[3]) return;
    const fix = `Set V1 to ${last.v[3]}`;
    if (end === last.v[3])
      warn(
        "early-end",
        last.origin,
        `the run stops at V3 = ${metres(end)}. IMPACT-T stops at V1 of the last line, so at once. ${fix}`,
      );
    else
      warn(
        "early-end",
        last.origin,
        `as in IMPACT-T, the run ends at V1 of the last line, ${metres(end)}, before its V3. ${fix}`,
      );
    return;
  }
  const longest = lines.filter(({ type }) => type >= 0).reduce((a, b) => (exitOf(b) > exitOf(a) ? b : a), last);
  if (exitOf(longest) > end + SLACK) {
    warn(
      "early-end",
      last.origin,
      `as in IMPACT-T, the run ends where the last line does, at ${metres(end)}, though line ${longest.origin.line} goes on to ${metres(exitOf(longest))}`,
    );
  }
}

function order({ lines, warn }: Subject): void {
  const elements = lines.filter(({ type }) => type >= 0);
  elements.forEach((line, i) => {
    const previous = elements[i - 1];
    if (previous && line.v[1] < previous.v[1] - SLACK && line.v[1] > 0 && line.type !== 0) {
      warn(
        "out-of-order",
        line.origin,
        `this element starts before that of line ${previous.origin.line}. It acts wherever it is; IMPACT-T needs them in order, and may leave one out`,
      );
    }
  });
}

/** The message for a radius that holds far from its element. */
export function distantAperture(radius: number, z: number): string {
  return (
    `this element's radius of ${metres(radius)} also limits the beam at z = ${metres(Number(z.toPrecision(4)))}. As in IMPACT-T, ` +
    "all radii count from the first line that holds the tail (line one, in a gap) to the last that holds the head. " +
    "Fill the gaps with drifts to avoid this"
  );
}

function distantApertures({ simulation, warn }: Subject): void {
  const { sections, radius } = simulation.pipe;
  let narrowest = sections[0];
  let reached = Number.NEGATIVE_INFINITY;
  for (const section of sections.filter(({ start, end }) => end > start && start < simulation.end)) {
    if (
      section.start > reached + SLACK &&
      narrowest.end < section.start &&
      narrowest.radius < Math.min(radius, section.radius)
    ) {
      warn("distant-aperture", narrowest.origin, distantAperture(narrowest.radius, section.start));
    }
    if (section.radius < narrowest.radius) narrowest = section;
    reached = Math.max(reached, section.end);
  }
}

function longSteps({ simulation, beam, warn }: Subject): void {
  for (const element of simulation.elements.filter(({ start }) => start < simulation.end)) {
    const dt = timeStepAt(simulation, element.start + element.length / 2);
    const frequency = Math.abs(
      "frequency" in element
        ? element.frequency
        : element.kind === "multipole"
          ? (element.oscillation?.frequency ?? 0)
          : 0,
    );
    const steps = element.length / (likelyBeta(simulation, beam) * SPEED_OF_LIGHT * dt);
    if (360 * frequency * dt > LONGEST_PHASE_STEP) {
      const limit = (LONGEST_PHASE_STEP / 360 / frequency).toPrecision(2);
      warn(
        "step-too-long",
        element.origin,
        `a time step of ${dt} s is ${(360 * frequency * dt).toFixed(0)}° of this element's rf. Use less than ${limit} s`,
      );
    } else if (steps < FEWEST_STEPS_PER_ELEMENT) {
      warn(
        "step-too-long",
        element.origin,
        `a fast beam crosses this element in ${steps.toFixed(1)} time steps, too few to get its strength right`,
      );
    }
  }
}

function sharedFileNumbers({ lines, warn }: Subject): void {
  const fileValue: Record<number, number> = { 3: 3, 4: 4, 101: 5, 102: 5, 103: 5, 104: 5, 105: 5, 111: 5, 112: 5 };
  const isMap = ({ type }: LatticeLine): boolean => [3, 111, 112].includes(type);
  const first = new Map<number, LatticeLine>();
  for (const line of lines.filter(({ type }) => type in fileValue)) {
    const number = Math.round(line.v[fileValue[line.type]]);
    const other = first.get(number) ?? line;
    first.set(number, other);
    if (isMap(other) !== isMap(line)) {
      warn(
        "shared-file-number",
        line.origin,
        `rfdata${number} and 1T${number}.T7 are both read. IMPACT-T knows a file by its number alone, and so never loads the one for this line after that of line ${other.origin.line}`,
      );
    }
  }
}

function bends({ lines, simulation, warn }: Subject): void {
  for (const { start, length, origin } of simulation.bends) {
    const later = lines.slice(lines.findIndex((line) => line.origin === origin) + 1);
    if (lines[0].origin === origin)
      warn(
        "hidden-dipole",
        origin,
        "the beamline bends here. In IMPACT-T it goes straight on, because this is the first line",
      );
    const hiding = later.find((line) => line.length > 0 && line.v[1] <= start + SLACK && exitOf(line) > start);
    if (hiding)
      warn(
        "hidden-dipole",
        origin,
        `the beamline bends here. In IMPACT-T it goes straight on, because line ${hiding.origin.line} comes later and covers the entrance`,
      );
    // The length of a dipole takes in its fringes, which neighbours often share.
    const overlaps = (from: number, to: number): boolean =>
      Math.min(to, start + length) - Math.max(from, start) > length / 10;
    const others = [
      ...simulation.elements.filter((element) => overlaps(element.start, element.start + element.length)),
      ...simulation.wakes.filter(({ from, to }) => overlaps(from, to)),
    ];
    for (const other of others)
      warn(
        "inside-bend",
        other.origin,
        `as in IMPACT-T, this line does not act inside the dipole of line ${origin?.line}`,
      );
  }
}

export function findLatticeTraps(subject: Subject): void {
  for (const find of [earlyEnd, order, distantApertures, longSteps, sharedFileNumbers, bends]) find(subject);
}
