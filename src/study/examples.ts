/** The examples that `beamlet init` copies and the browser app opens. Files are named, so that no run's results join them. */

export interface Example {
  readonly id: string;
  readonly title: string;
  readonly description: string;
  /** Within `examples/`. */
  readonly folder: string;
  /** The study or deck comes first. */
  readonly files: readonly string[];
}

function study(id: string, title: string, description: string, ...data: string[]): Example {
  return { id, title, description, folder: id, files: ["study.yaml", ...data] };
}

export const EXAMPLES: readonly Example[] = [
  study("photoinjector", "Photoinjector", "An S-band gun and a solenoid, with space charge", "gun.csv", "solenoid.csv"),
  study("fodo", "FODO cell", "A 100 MeV beam in three quadrupoles"),
  study("ring", "Proton ring", "A bunch of 1 GeV protons over 300 turns"),
  { ...study("collider", "Collider", "Two proton bunches collide, as in the LHC"), folder: "lhc-collision" },
  study("fel", "Free-electron laser", "A seeded amplifier for 27 nm"),
  study(
    "start-to-end",
    "From cathode to light",
    "Injector, bunch compressor and undulators in one study",
    ...["gun.csv", "solenoid.csv", "s-band.csv", "x-band.csv"],
  ),
  study("photoemission", "Photoemission", "Electrons leave gold, and their own field drives most back"),
  study("space-charge-channel", "Space-charge channel", "100 A of protons in a FODO channel"),
  study("flip-flop", "Flip-flop", "Of two colliding beams that start alike, one swells"),
  {
    id: "impact-t",
    title: "IMPACT-T deck",
    description: "The photoinjector as an ImpactT.in, with its field files",
    folder: "photoinjector",
    files: ["ImpactT.in", "rfdata1", "rfdata2"],
  },
  {
    id: "genesis",
    title: "Genesis deck",
    description: "Self-amplified spontaneous emission at 30 nm",
    folder: "genesis",
    files: ["sase.in", "sase.lat"],
  },
];
