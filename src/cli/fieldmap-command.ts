/** `beamlet fieldmap` */
import { type Command, Option } from "commander";
import type { Species } from "../beam/particles.ts";
import { SPECIES } from "../beam/species.ts";
import { DEGREE } from "../numerics/constants.ts";
import {
  type Destination,
  type FieldFiles,
  type FourierOptions,
  LENGTH_UNITS,
  makeChicane,
  makeFourierFile,
  makeTravellingWave,
  type TravellingOptions,
} from "../study/impact-t/fieldmap.ts";
import { define, number } from "./command.ts";
import { species } from "./particle-flags.ts";
import type { Terminal } from "./terminal.ts";
import { counted, table } from "./units.ts";

interface ChicaneFlags
  extends Destination,
    Record<"kineticEnergy" | "angle" | "length" | "drift" | "gap" | "start", number> {
  readonly species?: Species;
  readonly middle?: number;
  readonly csr?: boolean;
}

function show(result: FieldFiles, terminal: Terminal): number {
  const files = result.files.map(({ file, harmonics, maxError = 0, rmsError = 0 }) =>
    harmonics === undefined
      ? [file]
      : [
          file,
          counted(harmonics, "harmonic"),
          `error ${maxError.toExponential(1)} of the peak, rms ${rmsError.toExponential(1)}`,
        ],
  );
  terminal.result(
    result,
    () => `Files\n${table(files)}\n\nLines for the deck\n${table(result.lattice.map((line) => [line]))}`,
  );
  for (const warning of result.warnings) terminal.warn(warning);
  return 0;
}

function writer(parent: Command, name: string, description: string): Command {
  return parent
    .command(name)
    .description(description)
    .requiredOption("--id <n>", "number of the first rfdata file", number)
    .option("--out <dir>", "folder for the files", ".");
}

function fitter(parent: Command, name: string, description: string): Command {
  return writer(parent, name, description)
    .argument("<data>", "text or CSV file with z in its first column")
    .option("--column <n>", "column of the field", number, 2)
    .addOption(new Option("--unit <unit>", "unit of z in the data").choices(Object.keys(LENGTH_UNITS)).default("m"))
    .option("--normalize", "scale the field to a peak of 1")
    .option("--tolerance <error>", "largest error, as a part of the peak", number, 1e-3)
    .option("--harmonics <n>", "use exactly this many", number);
}

export function addFieldmapCommands(beamlet: Command): void {
  const fieldmap = beamlet.command("fieldmap").description("make the rfdata files of a deck");
  define(
    fitter(fieldmap, "fourier", "Fourier series of a cavity's or solenoid's field on the axis")
      .option("--mirror", "continue the data evenly behind its first point, as for a gun")
      .option("--magnetic", "the data is Bz, not Ez")
      .option("--bare", "coefficients alone, for types 101 to 104"),
    (path, flags: FourierOptions, terminal) => show(makeFourierFile(path, flags), terminal),
  );
  define(
    fitter(fieldmap, "travelling", "a travelling-wave structure, from a standing wave on its axis")
      .requiredOption("--frequency <Hz>", "of the rf", number)
      .requiredOption("--periods <n>", "periods in the structure", number)
      .option("--cells <n>", "cells in a period", number, 3)
      .option("--from <z>", "where the period starts in the data; a coupler lies before it", number)
      .option("--to <z>", "where the period ends in the data; a coupler lies after it", number)
      .option("--backward", "a backward wave")
      .option("--start <m>", "z of the entrance", number, 0)
      .option("--scale <factor>", "turns the data into V/m", number, 1)
      .option("--phase <deg>", "of the entrance", number, 0)
      .option("--radius <m>", "of the aperture (0: none)", number, 0),
    (path, flags: TravellingOptions, terminal) => show(makeTravellingWave(path, flags), terminal),
  );
  define(
    writer(fieldmap, "chicane", "the four rectangular dipoles of a chicane")
      .requiredOption("--kinetic-energy <eV>", "of the particles", number)
      .requiredOption("--angle <deg>", "of each dipole", number)
      .requiredOption("--length <m>", "of each dipole, along the straight axis", number)
      .requiredOption("--drift <m>", "between the outer and the inner dipoles, along the straight axis", number)
      .option("--middle <m>", "between the inner dipoles (default: the same)", number)
      .requiredOption("--gap <m>", "between the poles", number)
      .option("--start <m>", "z where the first fringe begins", number, 0)
      .option("--csr", "switch on coherent synchrotron radiation")
      .option("--species <name>", "a name, or MASS,CHARGE in eV and e (default: electron)", species),
    (_, flags: ChicaneFlags, terminal) => {
      const { kineticEnergy, angle, length, drift, middle = drift, gap, start, csr = false } = flags;
      const particle = flags.species ?? SPECIES.electron;
      const layout = {
        angle: angle * DEGREE,
        magnetLength: length,
        outerDrift: drift,
        middleDrift: middle,
        gap,
        start,
      };
      return show(
        makeChicane({ ...layout, species: particle, gamma: 1 + kineticEnergy / particle.mass, radiates: csr }, flags),
        terminal,
      );
    },
  );
}
