/** Mistakes that IMPACT-T passes over in silence, and the places where Beamlet does not follow it. */
import type { Warning } from "../../../errors.ts";
import type { Notice } from "../../../linac/observer.ts";
import type { Header } from "../header.ts";
import { droppedCharge, findBeamTraps, NOTABLE_DROP } from "./beam.ts";
import { findControlTraps, missedControl } from "./controls.ts";
import { findFileTraps } from "./files.ts";
import { distantAperture, findLatticeTraps } from "./lattice.ts";
import { findModelTraps } from "./models.ts";
import { metres, type Subject } from "./subject.ts";

/** The most by which a beam's γ may differ from that of a bend's reference particle without a warning. */
const NOTABLE_MISMATCH = 0.02;

/** Those that show before the run. */
export function findTraps(subject: Subject): void {
  for (const find of [findFileTraps, findBeamTraps, findLatticeTraps, findControlTraps, findModelTraps]) find(subject);
}

/** Those that show only in the run. One that was foreseen has the same code and line, so that it is told once. */
export function warningFor(notice: Notice, header: Header): Warning | undefined {
  switch (notice.kind) {
    case "late-action":
      return {
        code: "control-missed",
        ...notice.action.origin,
        message: missedControl("the centroid passed this line between two steps"),
      };
    case "distant-aperture":
      return {
        code: "distant-aperture",
        ...notice.section.origin,
        message: distantAperture(notice.section.radius, notice.z),
      };
    case "dropped-charge":
      if (notice.fraction <= NOTABLE_DROP) return undefined;
      return {
        code: "azimuthal-deposit",
        ...header.originOf("Nx"),
        message: droppedCharge(notice.fraction, `at z = ${metres(Number(notice.z.toPrecision(4)))}`),
      };
    case "field-error":
      return undefined;
    case "energy-spread":
      return {
        code: "energy-spread",
        ...header.originOf("Nbunch"),
        message: `${notice.message}, or split the beam into bunches`,
      };
    case "bend-entered": {
      const { bend, gamma } = notice;
      if (Math.abs(gamma / bend.referenceGamma - 1) <= NOTABLE_MISMATCH) return undefined;
      const message = `this dipole's file has γ = ${bend.referenceGamma}, and the beam arrives with ${gamma.toPrecision(5)}. It will leave off the axis`;
      return { code: "bend-energy", ...bend.origin, message };
    }
  }
}
