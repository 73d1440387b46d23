/** Physics in which Beamlet differs from IMPACT-T on purpose, and models that a deck asks for in vain. */
import { extentAcross } from "../../../beam/shares.ts";
import { stepsInBend } from "../../../linac/bend.ts";
import { SPEED_OF_LIGHT } from "../../../numerics/constants.ts";
import { type Subject, timeStepAt } from "./subject.ts";

function wakes({ simulation, warn }: Subject): void {
  const analytic = simulation.wakes.filter(({ wake }) => wake.kind !== "table" && wake.kind !== "dielectric");
  for (const { wake, origin } of simulation.wakes) {
    if (!simulation.spaceCharge) warn("no-charge", origin, "this wake does nothing, because Bcurr is 0");
    else if (wake.kind === "tesla-1.3ghz") {
      warn(
        "tesla-wake",
        origin,
        "the transverse wake takes the distance in metres. IMPACT-T takes it in units of c·Dt, which makes its wake far too strong",
      );
    }
  }
  for (const { wake, origin } of analytic) {
    const last = analytic[analytic.length - 1];
    if (wake.kind !== last.wake.kind)
      warn(
        "wake-model",
        origin,
        `this line has its own model of wake. IMPACT-T uses that of line ${last.origin?.line} for all`,
      );
  }
}

function overlappingWakes({ simulation, warn }: Subject): void {
  const regions = simulation.wakes.filter(({ wake }) => wake.kind !== "dielectric");
  regions.forEach(({ from, to, origin }, i) => {
    const other = regions.slice(0, i).find((earlier) => Math.min(to, earlier.to) > Math.max(from, earlier.from));
    if (other)
      warn(
        "wake-overlap",
        origin,
        `this wake adds to that of line ${other.origin?.line} where they overlap. IMPACT-T uses only the first`,
      );
  });
}

function bends({ simulation, beam, warn }: Subject): void {
  const switches = simulation.actions
    .filter((action) => action.kind === "space-charge")
    .toSorted((a, b) => a.position - b.position);
  for (const bend of simulation.bends) {
    const { start, radiates, origin } = bend;
    if (!simulation.spaceCharge && radiates)
      warn("no-charge", origin, "this dipole's file asks for CSR, but Bcurr is 0");
    if (simulation.spaceCharge && switches.findLast(({ position }) => position <= start)?.on === false) {
      warn(
        "bend-space-charge",
        origin,
        "space charge stays switched off in this dipole. IMPACT-T ignores the -8 line there",
      );
    }
    const steps = stepsInBend(bend, timeStepAt(simulation, start));
    if (
      steps > simulation.maxSteps &&
      start - beam.centroid < simulation.maxSteps * SPEED_OF_LIGHT * simulation.timeStep
    ) {
      warn(
        "bend-steps",
        origin,
        `this dipole takes ${steps} steps, which count as one. IMPACT-T leaves it after Ntstep of them`,
      );
    }
  }
}

function severalBunches({ simulation, header, communicator, warn }: Subject): void {
  const { bunches, actions, cathode, spaceCharge } = simulation;
  if (bunches.length === 1) return;
  const merged = Math.min(...actions.filter(({ kind }) => kind === "merge").map(({ position }) => position));
  for (const { origin } of simulation.bends.filter(({ start }) => start < merged)) {
    warn(
      "bend-bunches",
      origin,
      "the bunches go through this dipole together, and keep their distance. In IMPACT-T each feels only itself, and all come out at one z",
    );
  }
  for (const { origin } of actions.filter(({ kind, position }) => kind === "roll" && position < merged)) {
    warn("rotation-bunches", origin, "all bunches are rotated. IMPACT-T rotates only the last");
  }
  const heads = bunches.map(({ particles }) => extentAcross(communicator, particles.z)[1]);
  if (
    cathode &&
    spaceCharge &&
    Math.max(...heads) - Math.min(...heads) > simulation.approachBeta * SPEED_OF_LIGHT * cathode.timeStep
  ) {
    warn(
      "waiting-bunch",
      header.originOf("Nbunch"),
      "a bunch that is still behind the cathode has no field. In IMPACT-T it adds to that of the others, by about a per cent of the result",
    );
  }
}

function elements({ lines, simulation, warn }: Subject): void {
  for (const { type, origin, v } of lines) {
    if (type === 101 && v[2] !== 0) {
      warn(
        "dtl-expansion",
        origin,
        "the field off the axis is that of type 104. For type 101, IMPACT-T has a wrong second derivative and no third",
      );
    }
    if (type === -15 && simulation.spaceCharge) {
      warn(
        "n-body",
        origin,
        "all particles of all bunches are kicked at once, with images only from a cathode. IMPACT-T kicks them in turn, each bunch alone, and always adds images in z = 0",
      );
    }
  }
  for (const { kind, start, origin } of simulation.elements) {
    if (kind === "steerer" && start !== 0)
      warn(
        "steerer-fringe",
        origin,
        "the fringes lie where the file puts them. IMPACT-T measures them from z = 0, not from this element",
      );
  }
}

export function findModelTraps(subject: Subject): void {
  for (const find of [wakes, overlappingWakes, bends, severalBunches, elements]) find(subject);
}
