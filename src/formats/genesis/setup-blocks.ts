/** The blocks that lay a run out: `&setup`, `&alter_setup`, `&time` and `&lattice`. */
import { periodicOptics } from "../../fel/matching.ts";
import { decodeText } from "../text/decode.ts";
import { edited, lineOf, type Placed, ROUNDING, unroll } from "./beamline.ts";
import { type Frame, OUTPUT_FLAGS } from "./commands.ts";
import { readLatticeFile } from "./lattice-file.ts";
import type { Script, Setup } from "./script.ts";
import { FRACTION, LORENTZ_FACTOR, NOT_NEGATIVE, POSITIVE, type Values, WHOLE, wholeFrom } from "./values.ts";

const UNSUPPORTED_FLAGS: readonly string[] = [
  "write_meta_file",
  ...["", "_done", "_started"].map((ending) => `write_semaphore_file${ending}`),
];
const UNSUPPORTED_KEYS: readonly string[] = [
  "semaphore_file_name",
  ...["from", "to", "inc"].map((ending) => `beam_write_slices_${ending}`),
];

export const SETUP_KEYS: string = [
  "rootname outputdir lattice beamline lambda0 gamma0 delz npart nbins shotnoise seed one4one",
  ...Object.keys(OUTPUT_FLAGS),
  ...UNSUPPORTED_FLAGS,
  ...UNSUPPORTED_KEYS,
].join(" ");

function beamlineOf(script: Script, values: Values, { file, text }: Setup["lattice"]): Placed[] {
  const lattice = readLatticeFile(text, file, script.warn);
  if (!values.text("beamline"))
    values.refuse("beamline", `is missing. The lines are ${[...lattice.lines.keys()].join(", ")}`);
  return unroll(lattice, values.text("beamline"), values.originOf("beamline"), script.sequences);
}

export function readSetup(script: Script, values: Values): void {
  if (script.setupSoFar) values.refuse("twice", "a deck has only one. Use &alter_setup for a later stage");
  for (const key of [...UNSUPPORTED_FLAGS, ...UNSUPPORTED_KEYS]) {
    if (UNSUPPORTED_KEYS.includes(key) ? values.text(key) : values.flag(key))
      values.refuse(key, "is not supported. Take it out of the deck");
  }
  const wavelength = values.number("lambda0", 1e-10, POSITIVE);
  const frame: Frame = {
    gamma: values.number("gamma0", 11350.3, LORENTZ_FACTOR),
    wavelength,
    window: { slices: 1, start: 0, spacing: wavelength, timeDependent: false },
    windowed: false,
    one4one: values.flag("one4one"),
    seed: values.number("seed", 123456789, WHOLE),
    output: Object.fromEntries(
      Object.entries(OUTPUT_FLAGS).map(([key, fallback]) => [key, values.flag(key, fallback)]),
    ) as Frame["output"],
  };
  const particles = values.number("npart", 8192, wholeFrom(frame.one4one ? 0 : 1));
  const beamlet = values.number("nbins", 4, wholeFrom(frame.one4one ? 0 : 1, 1024));
  if (!frame.one4one && particles % beamlet !== 0)
    values.refuse("npart", `expected a multiple of nbins = ${beamlet}, found ${particles}`);
  const [bytes, file] = script.open(values.needed("lattice"), values.originOf("lattice"));
  const lattice = { file, text: decodeText(bytes, file) };
  script.setupSoFar = {
    ...{ frame, lattice, particles, beamlet, run: 1 },
    firstRoot: values.text("rootname", "output"),
    root: values.text("rootname", "output"),
    folder: values.text("outputdir"),
    step: values.number("delz", 0.015, POSITIVE),
    shotNoise: values.flag("shotnoise", true),
    placed: beamlineOf(script, values, lattice),
  };
}

function convert(script: Script, values: Values, harmonic: number, subharmonic: number): void {
  const setup = script.setup(values);
  const from = setup.frame;
  const wavelength = (from.wavelength * subharmonic) / harmonic;
  const resample = values.flag("resample");
  if (resample && !from.one4one) values.tell("no-effect", "resample", "does nothing without one4one");
  let { window } = from;
  if (resample && from.one4one && window.timeDependent) {
    const slices = Math.max(1, Math.floor((window.slices * harmonic) / subharmonic));
    window = { ...window, slices, spacing: (window.spacing * subharmonic) / harmonic };
    script.setWindow(values, window);
  }
  const waves = Math.round((window.spacing * harmonic) / from.wavelength);
  if (waves % subharmonic !== 0) {
    if (window.timeDependent)
      values.refuse("subharmonic", `needs a sample that is a multiple of ${subharmonic}, found ${waves}`);
    window = { ...window, spacing: Math.ceil(waves / subharmonic) * wavelength };
  }
  setup.frame = { ...from, wavelength, window };
  const kept = script.fields.get(harmonic);
  if (values.flag("disable") && script.fields.size > (kept ? 1 : 0))
    values.tell(
      "no-effect",
      "disable",
      "the other harmonics are deleted, and not kept in the output as Genesis keeps them",
    );
  script.fields = new Map(kept ? [[subharmonic, kept]] : []);
  if (script.beam && !from.one4one) {
    const { particles, beamlet } = script.beam;
    script.beam = { ...script.beam, particles: particles * subharmonic, beamlet: beamlet * subharmonic };
  }
  script.add(values, { kind: "convert", harmonic, subharmonic, from });
}

export function readAlterSetup(script: Script, values: Values): void {
  const setup = script.setup(values);
  const root = values.text("rootname", setup.root);
  [setup.root, setup.run] = [root, root === setup.root ? setup.run + 1 : 1];
  setup.step = values.number("delz", setup.step, POSITIVE);
  if (values.text("beamline")) setup.placed = beamlineOf(script, values, setup.lattice);
  const [harmonic, subharmonic] = ["harmonic", "subharmonic"].map((key) => values.number(key, 1, wholeFrom(1)));
  // Genesis converts down first.
  if (subharmonic > 1) convert(script, values, 1, subharmonic);
  if (harmonic > 1) convert(script, values, harmonic, 1);
}

export function readTime(script: Script, values: Values): void {
  const spacing = values.number("sample", 1, wholeFrom(1)) * script.setup(values).frame.wavelength;
  const slices = Math.max(1, Math.round(values.number("slen", 0, NOT_NEGATIVE) / spacing));
  const window = { slices, start: values.number("s0"), spacing, timeDependent: values.flag("time", true) };
  if (script.isEmpty) script.setWindow(values, window);
  else {
    const message = "&time is ignored, as in Genesis, because a beam or a field exists already. Put it before them";
    script.warn({ code: "no-effect", ...values.origin, message });
  }
}

function match(script: Script, values: Values, length: number): void {
  const { placed, frame } = script.setup(values);
  const line = lineOf(placed, frame.gamma, frame.wavelength, () => undefined);
  const { x, y } = periodicOptics(line, length);
  let fault = `no optics repeat after ${length} m in ${x ? "y" : "x"}`;
  if (length > line.length + ROUNDING) fault = `${length} m is beyond the end of the line`;
  else if (x && y) {
    script.matched = { x, y };
    return;
  }
  values.tell("fel-no-match", "zmatch", `${fault}, so the beam is not matched`);
}

/** As in Genesis, the match is to the line before this block's edit. */
export function readLattice(script: Script, values: Values): void {
  const setup = script.setup(values);
  const length = values.number("zmatch", 0, NOT_NEGATIVE);
  if (length > 0) match(script, values, length);
  setup.placed = edited(setup.placed, values, script.sequences);
  if (!values.has("fielderror")) return;
  const rms = values.number("fielderror", 0, FRACTION);
  const errors = { rms, orbit: values.flag("orbiterror"), seed: values.number("seed", 1234567, WHOLE) };
  script.errors = rms > 0 ? errors : undefined;
  if (rms > 0)
    values.tell("random-rms", "fielderror", "is the rms here. Genesis draws other numbers, with 0.71 times this rms");
}
