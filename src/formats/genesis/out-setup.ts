/** The groups of `ROOTNAME.out.h5` that say what was run: /Lattice, /Global and /Meta. */
import type { Window } from "../../fel/beam.ts";
import type { Line } from "../../fel/line.ts";
import type { Step } from "../../fel/steps.ts";
import { chicaneAngle } from "../../fel/transport.ts";
import { PLANCK_TIMES_C } from "../../numerics/constants.ts";
import type { Group } from "../hdf5/writer.ts";
import { doubles, integers, NONE, text, VERSION } from "./hdf5-parts.ts";

/** A dump made while tracking. That of a field goes by the name of its fundamental. */
export interface Dumped {
  readonly name: string;
  readonly step: number;
}

export interface Provenance {
  /** The text of the deck. */
  readonly inputFile: string;
  readonly latticeFile: string;
  readonly fieldDumps?: readonly Dumped[];
  readonly beamDumps?: readonly Dumped[];
}

function wavenumberOf({ undulator }: Step): number {
  return undulator ? (2 * Math.PI) / undulator.period : 0;
}

const LATTICE: Readonly<Record<string, readonly [unit: string, of: (step: Step) => number | undefined]>> = {
  z: ["m", (step) => step.z],
  dz: ["m", (step) => step.length],
  aw: [NONE, (step) => step.undulator?.aw],
  ku: ["m^{-1}", wavenumberOf],
  kx: [NONE, (step) => (step.undulator?.focusing[0] ?? 0) * wavenumberOf(step) ** 2],
  ky: [NONE, (step) => (step.undulator?.focusing[1] ?? 0) * wavenumberOf(step) ** 2],
  ax: ["m", (step) => step.undulator?.offset?.[0]],
  ay: ["m", (step) => step.undulator?.offset?.[1]],
  gradx: ["m^{-1}", (step) => step.undulator?.gradient?.[0]],
  grady: ["m^{-1}", (step) => step.undulator?.gradient?.[1]],
  qf: ["m^{-2}", (step) => step.quadrupole.strength],
  qx: ["m", (step) => step.quadrupole.offset[0]],
  qy: ["m", (step) => step.quadrupole.offset[1]],
  cx: ["rad", (step) => step.angle[0]],
  cy: ["rad", (step) => step.angle[1]],
  slippage: [NONE, (step) => step.slippage],
  phaseshift: ["rad", (step) => -step.phaseShift],
  // In radians, as Genesis has it under this label.
  chic_angle: ["degree", ({ chicane }) => chicane && chicaneAngle(chicane)],
  chic_lb: ["m", (step) => step.chicane?.dipoleLength],
  chic_ld: ["m", (step) => step.chicane?.driftLength],
  chic_lt: ["m", (step) => step.chicane && step.length],
};

export function latticeGroup(steps: readonly Step[], zplot: Float64Array): Group {
  const columns = Object.entries(LATTICE).map(([name, [unit, of]]) => [
    name,
    doubles(
      Float64Array.from(steps, (step) => of(step) || 0),
      unit,
    ),
  ]);
  return { members: { ...Object.fromEntries(columns), zplot: doubles(zplot, "m") } };
}

export function globalGroup(
  { gamma, wavelength }: Line,
  { slices, spacing, timeDependent }: Window,
  one4one: boolean = false,
): Group {
  const along = (value: (slice: number) => number): Float64Array =>
    Float64Array.from({ length: slices }, (_, i) => value(i));
  const offset = (slice: number): number => (slices > 1 ? (slice / slices - 0.5) / spacing : 0);
  return {
    members: {
      gamma0: doubles(gamma, "mc^2"),
      lambdaref: doubles(wavelength, "m"),
      sample: doubles(Math.round(spacing / wavelength), NONE),
      slen: doubles(slices * spacing, "m"),
      time: doubles(Number(timeDependent), NONE),
      scan: doubles(Number(!timeDependent && slices > 1), NONE),
      one4one: doubles(Number(one4one), NONE),
      s: doubles(
        along((i) => i * spacing),
        "m",
      ),
      frequency: doubles(
        along((i) => PLANCK_TIMES_C * (1 / wavelength + offset(i))),
        "eV",
      ),
    },
  };
}

function dumpsGroup(dumps: readonly Dumped[] = []): Group {
  return {
    members: {
      ndumps: integers(dumps.length),
      ...(dumps.length > 0 && { intstep: integers(dumps.map(({ step }) => step)) }),
      ...Object.fromEntries(dumps.map(({ name }, i) => [`filename${i + 1}`, text(name)])),
    },
  };
}

/** Scripts expect the user, the machine, the folder and the time. They are withheld, so equal runs give equal files. */
export function metaGroup({ inputFile, latticeFile, fieldDumps, beamDumps }: Provenance): Group {
  return {
    members: {
      InputFile: text(inputFile),
      LatticeFile: text(latticeFile),
      Version: VERSION,
      ...{ TimeStamp: text("Undefined"), User: text("Undefined"), HOST: text("Undefined"), cwd: text(".") },
      mpisize: doubles(1, NONE),
      Fielddumps: dumpsGroup(fieldDumps),
      Beamdumps: dumpsGroup(beamDumps),
    },
  };
}
