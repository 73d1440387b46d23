/** The blocks that make the light: `&field` and `&importfield`. */
import type { Window } from "../../fel/beam.ts";
import type { Seed } from "../../fel/model.ts";
import { type FieldDump, readFieldDump } from "./dumps.ts";
import type { Script } from "./script.ts";
import { NOT_NEGATIVE, POSITIVE, type Values, wholeFrom } from "./values.ts";

const MAX_POINTS = 4097;

function differ(a: number, b: number): boolean {
  return Math.abs(a / b - 1) > 1e-6;
}

/** The change of phase for each metre of s by which a seed gets the wavelength of `lambda`. */
function detune(script: Script, values: Values, harmonic: number): number {
  const setup = script.setup(values);
  const { wavelength, window } = setup.frame;
  const own = values.number("lambda", wavelength, POSITIVE);
  if (Math.abs(own / wavelength - 1) < 1e-12) return 0;
  if (!window.timeDependent) {
    if (script.fields.size > 0 && !(script.fields.size === 1 && script.fields.has(harmonic)))
      values.refuse("lambda", "without slippage all fields share one wavelength: give it in the first &field");
    setup.frame = { ...setup.frame, wavelength: own };
    values.tell("seed-wavelength", "lambda", `without slippage it replaces lambda0, so the run is at ${own} m`);
    return 0;
  }
  const slope = 2 * Math.PI * harmonic * (1 / own - 1 / wavelength);
  if (Math.abs(slope) * window.spacing > Math.PI) {
    const band = Number((wavelength / (2 * harmonic * window.spacing)).toPrecision(3));
    values.refuse(
      "lambda",
      `${own} m is not within the ${100 * band} % of lambda0 that the slices resolve. For a harmonic, give the fundamental's`,
    );
  }
  values.tell(
    "seed-wavelength",
    "lambda",
    "detunes the seed by a slope of its phase. Genesis also shifts the wavenumber, and so detunes it twice",
  );
  return slope;
}

export function readField(script: Script, values: Values): void {
  const harmonic = values.number("harm", 1, wholeFrom(1, 1000));
  const slope = detune(script, values, harmonic);
  const { window } = script.setup(values).frame;
  const earlier = values.flag("accumulate") ? script.fields.get(harmonic) : undefined;
  const grid = {
    points: values.number("ngrid", earlier?.grid.points ?? 151, wholeFrom(3, MAX_POINTS)),
    halfWidth: values.number("dgrid", earlier?.grid.halfWidth ?? 1e-3, POSITIVE),
  };
  if (earlier && (grid.points !== earlier.grid.points || differ(grid.halfWidth, earlier.grid.halfWidth)))
    values.refuse(
      "accumulate",
      `needs the grid of the field that exists: ngrid = ${earlier.grid.points}, dgrid = ${earlier.grid.halfWidth}`,
    );
  const power = script.profiles.at(values, "power", window, 0, NOT_NEGATIVE);
  const waist = script.profiles.at(values, "waist_size", window, 100e-6, POSITIVE);
  const [phase, waistAt] = ["phase", "waist_pos"].map((key) => script.profiles.at(values, key, window));
  const shape = {
    centre: [values.number("xcenter"), values.number("ycenter")],
    angle: [values.number("xangle"), values.number("yangle")],
    order: [values.number("nx", 0, wholeFrom(0, 100)), values.number("ny", 0, wholeFrom(0, 100))],
  } as const;
  const seed = (s: number): Seed => ({
    ...shape,
    power: power(s),
    phase: phase(s) + slope * s,
    waist: waist(s),
    waistAt: waistAt(s),
  });
  let highest = earlier?.power ?? 0;
  for (let i = 0; i < window.slices; i++) highest = Math.max(highest, power(window.start + i * window.spacing));
  script.fields.set(harmonic, { grid: earlier?.grid ?? grid, power: highest });
  script.add(values, { kind: "field", harmonic, grid: earlier?.grid ?? grid, accumulate: earlier !== undefined, seed });
}

/** By how many slices the window starts after a dump. If there is no window yet, the dump gives it. */
export function shiftOf(script: Script, values: Values, own: Window, wavelength: number): number {
  const setup = script.setup(values);
  const expected = setup.frame.wavelength;
  if (differ(wavelength, expected))
    values.refuse("file", `the dump is for a fundamental of ${wavelength} m, but the run's is ${expected} m`);
  if (!setup.frame.windowed && script.isEmpty && own.slices > 1)
    script.setWindow(values, { ...own, timeDependent: values.flag("time", true) });
  const { window, windowed } = setup.frame;
  if (!windowed && own.slices === 1) return 0;
  if (!windowed)
    values.refuse("file", `has ${own.slices} slices, but the run is in steady state already: import it first`);
  if (differ(own.spacing, window.spacing))
    values.refuse(
      "file",
      `its slices are ${own.spacing} m apart, but the window's are ${window.spacing} m: change sample`,
    );
  const shift = Math.round((window.start - own.start) / window.spacing);
  const outside = own.slices - Math.max(0, Math.min(own.slices, shift + window.slices) - Math.max(0, shift));
  if (outside > 0)
    values.tell(
      "dump-outside-window",
      "file",
      `${outside} of its ${own.slices} slices are outside the window, and are left out`,
    );
  return shift;
}

function highestPower(dump: FieldDump): number {
  let highest = 0;
  for (let i = 0; i < dump.window.slices; i++) {
    const { re, im } = dump.slice(i);
    highest = Math.max(
      highest,
      re.reduce((sum, value, cell) => sum + value ** 2 + im[cell] ** 2, 0),
    );
  }
  return highest;
}

export async function readImportField(script: Script, values: Values): Promise<void> {
  const { folder } = script.setup(values);
  const name = values.needed("file");
  const harmonic = values.number("harmonic", 1, wholeFrom(1, 1000));
  const attenuation = values.number("attenuation", 1);
  const own = [...script.written].find(([written]) =>
    [written, `./${written}`, `${folder.replace(/\/$/, "")}/${written}`].includes(name),
  );
  const dump = own ? own[0] : await readFieldDump(...script.open(name, values.originOf("file")));
  const { window, wavelength, points, gridSpacing } = own ? own[1] : (dump as FieldDump);
  const shift = shiftOf(
    script,
    values,
    { ...window, start: window.start + values.number("offset") },
    wavelength * harmonic,
  );
  const power = typeof dump === "string" ? 0 : highestPower(dump) * attenuation ** 2;
  script.fields.set(harmonic, { grid: { points, halfWidth: (gridSpacing * (points - 1)) / 2 }, power });
  script.add(values, { kind: "import-field", harmonic, dump, shift, attenuation });
}
