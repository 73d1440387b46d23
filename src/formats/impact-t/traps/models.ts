/** Physics in which Beamlet differs from IMPACT-T on purpose, and models that a deck asks for in vain. */
import type { Subject } from "./subject.ts";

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

function bends({ simulation, warn }: Subject): void {
  const switches = simulation.actions
    .filter((action) => action.kind === "space-charge")
    .toSorted((a, b) => a.position - b.position);
  const merged = Math.min(...simulation.actions.filter(({ kind }) => kind === "merge").map(({ position }) => position));
  for (const { start, radiates, origin } of simulation.bends) {
    if (!simulation.spaceCharge) {
      if (radiates) warn("no-charge", origin, "this dipole's file asks for CSR, but Bcurr is 0");
      continue;
    }
    if (switches.findLast(({ position }) => position <= start)?.on === false) {
      warn(
        "bend-space-charge",
        origin,
        "space charge stays switched off in this dipole. IMPACT-T ignores the -8 line there",
      );
    }
    if (simulation.bunches.length > 1 && merged > start)
      warn("bend-bunches", origin, "all bunches act on each other in this dipole. In IMPACT-T each feels only itself");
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
  for (const find of [wakes, bends, elements]) find(subject);
}
