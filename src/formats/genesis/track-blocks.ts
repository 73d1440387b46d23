/** The blocks that do the work: `&track`, `&sort` and `&write`. */
import { FEL_MAX_HARMONICS } from "../../compute/generated/kernels.ts";
import { InputError } from "../../errors.ts";
import { resonanceWarnings, slippageWarnings } from "../../fel/advice.ts";
import { ORDERINGS, type Ordering } from "../../fel/cartesian/options.ts";
import { cutLine, type Step } from "../../fel/steps.ts";
import { lineOf, type Placed, ROUNDING } from "./beamline.ts";
import { type Frame, passedBy, type Track } from "./commands.ts";
import { withErrors } from "./lattice-errors.ts";
import type { Script } from "./script.ts";
import { NOT_NEGATIVE, POSITIVE, type Values, wholeFrom } from "./values.ts";

/** How many steps it takes to reach z. */
function stepsTo(steps: readonly Step[], z: number): number {
  const index = steps.findIndex((step) => step.z >= z - ROUNDING);
  return index < 0 ? steps.length : index;
}

function marked(placed: readonly Placed[], steps: readonly Step[], key: string): number[] {
  return placed.filter(({ numbers }) => numbers[key]).map(({ start }) => stepsTo(steps, start));
}

/** Genesis has no such key. The default is its own ordering, which gives its numbers but does not conserve energy. */
function orderingOf(values: Values): Ordering {
  const text = values.text("ordering", "leapfrog");
  return (
    ORDERINGS.find((name) => name === text) ??
    values.refuse("ordering", `expected one of ${ORDERINGS.join(", ")}, found "${text}"`)
  );
}

function solverOf(values: Values, sorts: boolean): Track["solver"] {
  const fft = values.flag("fft_fieldsolver");
  const filtered = values.flag("source_filter");
  if (filtered && !fft) values.tell("no-effect", "source_filter", "does nothing without fft_fieldsolver");
  const [x, y, width] = ["xcut", "ycut", "sigmoid"].map((key) =>
    values.number(key, 1, filtered ? POSITIVE : undefined),
  );
  return {
    ordering: orderingOf(values),
    periodic: values.flag("periodic"),
    diffraction: fft ? "fft" : "adi",
    sourceFilter: fft && filtered ? { cut: [x, y], width } : undefined,
    migration: sorts ? "particles" : "none",
  };
}

function advise(script: Script, values: Values, track: Track, { window }: Frame): void {
  const { solver, grids, bunching } = track;
  const beam = script.beamFor(values);
  const passed = passedBy(track);
  const harmonics = [...grids.keys()];
  if (harmonics.length > 0) resonanceWarnings(passed, beam.peak, values.origin, harmonics).forEach(script.warn);
  else
    script.warn({
      code: "no-effect",
      ...values.origin,
      message: "&track: there is no &field, so the beam makes no light",
    });
  if (!solver.periodic && harmonics.length > 0) slippageWarnings(passed, window, values.origin).forEach(script.warn);
  const highest = Math.max(...harmonics, ...bunching);
  if (beam.beamlet > 1 && highest >= beam.beamlet) {
    const message = `&track: nbins = ${beam.beamlet} gives a false bunching at harmonic ${beam.beamlet}. For harmonic ${highest}, take more than ${2 * highest}`;
    script.warn({ code: "few-bins", ...values.origin, message });
  }
  for (const key of ["s0", "slen"]) {
    const own = key === "s0" ? window.start : window.slices * window.spacing;
    if (Math.abs(values.number(key, own) - own) > window.spacing)
      values.tell("no-effect", key, "is ignored: the window is that of the beam and the field");
  }
}

/** The stem of the files. A later `&track` would overwrite them in Genesis, and here gets the next number. */
function rootOf(script: Script, values: Values): string {
  const setup = script.setup(values);
  const name = (run: number): string => (run > 1 ? `${setup.root}.Run${run}` : setup.root);
  const taken = (root: string): boolean =>
    script.commands.some((other) => other.kind === "track" && other.root === root);
  const root = name(setup.run);
  if (!taken(root)) return root;
  let again = 2;
  while (taken(`${root}.Track${again}`)) again++;
  const message = `&track: Genesis would overwrite ${root}.out.h5, so this one writes ${root}.Track${again}.out.h5`;
  script.warn({ code: "second-track", ...values.origin, message });
  return `${root}.Track${again}`;
}

export function readTrack(script: Script, values: Values): void {
  const { frame, placed, step } = script.setup(values);
  script.beamFor(values);
  const design = lineOf(placed, frame.gamma, frame.wavelength, script.warn);
  if (design.length === 0) throw new InputError("&track: the beamline has no length", values.origin);
  const exits = design.elements.filter(({ kind }) => kind === "undulator").map(({ start, length }) => start + length);
  const line = script.errors ? withErrors(design, step, script.errors) : design;
  const steps = cutLine(line, step);
  const count = Math.min(stepsTo(steps, values.number("zstop", 1e9, NOT_NEGATIVE)), ...marked(placed, steps, "stop"));
  const times = (key: string, marker: string, more: readonly number[] = []): Set<number> => {
    const every = values.number(key, 0, wholeFrom(0));
    const regular = every > 0 ? Array.from({ length: Math.floor(count / every) + 1 }, (_, i) => i * every) : [];
    return new Set([...regular, ...marked(placed, steps, marker), ...more].filter((taken) => taken <= count));
  };
  const sorts = times("sort_step", "sort").size > 0;
  if (sorts && !frame.one4one)
    values.tell("no-effect", "sort_step", "only particles of one4one are sorted, by a step or by a marker");
  const highest = values.number("bunchharm", 1, wholeFrom(1, 1000));
  const harmonics = Array.from({ length: highest }, (_, i) => i + 1);
  const atExits = values.flag("field_dump_at_undexit") ? exits.map((z) => stepsTo(steps, z)) : [];
  const track: Track = {
    ...{ kind: "track", design, line, step, steps, count, effects: script.effects },
    root: rootOf(script, values),
    outputStep: values.number("output_step", 1, wholeFrom(1)),
    bunching: values.flag("exclusive_harmonics") ? [...new Set([1, highest])] : harmonics,
    fieldDumps: times("field_dump_step", "dumpfield", atExits),
    beamDumps: times("beam_dump_step", "dumpbeam"),
    solver: solverOf(values, sorts && frame.one4one && frame.window.timeDependent),
    grids: new Map([...script.fields].sort(([a], [b]) => a - b).map(([harmonic, { grid }]) => [harmonic, grid])),
    seedPower: script.fields.get(1)?.power ?? 0,
  };
  if (new Set([1, ...track.grids.keys()]).size > FEL_MAX_HARMONICS)
    throw new InputError(
      `&track: a run is limited to ${FEL_MAX_HARMONICS} harmonics, the fundamental included`,
      values.origin,
    );
  advise(script, values, track, frame);
  for (const taken of track.fieldDumps) script.willDumpFields(`${track.root}.${taken}`, frame);
  script.add(values, track);
}

export function readSort(script: Script, values: Values): void {
  script.beamFor(values);
  if (script.setup(values).frame.one4one) script.add(values, { kind: "sort" });
  else script.warn({ code: "no-effect", ...values.origin, message: "&sort does nothing without one4one" });
}

export function readWrite(script: Script, values: Values): void {
  const { root, frame } = script.setup(values);
  const [field, beam] = ["field", "beam"].map((key) => values.text(key).replaceAll("@", () => root));
  if (beam) script.beamFor(values);
  if (field && script.fields.size === 0) values.tell("no-effect", "field", "there is no field to write");
  if (field) script.willDumpFields(field, frame);
  script.add(values, {
    kind: "write",
    fieldStem: field,
    beamStem: beam,
    stride: values.number("stride", 1, wholeFrom(1)),
  });
}
