/** The beam with which most checks of the free-electron laser start. */

import type { Engine } from "../src/compute/engine.ts";
import type { Arena } from "../src/compute/memory.ts";
import type { SlicedBeam, SliceParameters, Window } from "../src/fel/beam.ts";
import { gaussianSource } from "../src/fel/loading/gaussian.ts";
import { loadFrom } from "../src/fel/loading/load.ts";
import type { Loading } from "../src/fel/loading/options.ts";

/** A beam of Gaussian slices. `at` gives the slice at a place s in the bunch. */
export function loadBeam(
  engine: Engine,
  arena: Arena,
  window: Window,
  wavelength: number,
  at: (s: number) => SliceParameters,
  loading: Loading,
): SlicedBeam {
  return loadFrom(engine, arena, window, wavelength, gaussianSource(at), loading);
}
