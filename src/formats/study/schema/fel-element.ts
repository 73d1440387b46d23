/** The elements of a `fel` stage. */
import { z } from "zod";
import { flag, kind, pair, quantity } from "./values.ts";

const length = quantity("m", "Along the axis.", "positive");
const thin = quantity("m", "Along the axis.", "not negative").prefault(0);
const offset = pair(quantity("m", "Of its axis, in x and y.")).optional();
const overlaps = flag("It takes no room, and lies over what follows it in the line.", false);

export const felElement = z.discriminatedUnion("kind", [
  kind("undulator", "A planar one wiggles the beam in x.", {
    period: quantity("m", "Of the field.", "positive"),
    periods: quantity("", "How many it has.", "count"),
    K: quantity("", "The peak parameter, at its start. Default: resonant at `wavelength`.", "positive").optional(),
    helical: flag("In place of planar.", false),
    taper: quantity("", "The share by which K falls, linearly, from its start to its end.")
      .refine((share) => share < 1, "must be below 1, which is 100 %")
      .prefault(0),
    focusing: pair(
      quantity("", "(kx/ku)² and (ky/ku)², whose sum is 1 in a real magnet. Default: [0, 1], or halves if helical."),
    ).optional(),
    gradient: pair(quantity("1/m", "Across the axis: (dK/dx)/K and (dK/dy)/K.")).optional(),
    offset,
  }),
  kind("drift", "No field, between undulators. A particle of the line's energy keeps its phase.", { length }),
  kind("quadrupole", "Between undulators, or over one.", {
    length,
    k1: quantity("1/m^2", "The gradient over the rigidity at the line's energy. Positive focuses in x."),
    offset,
    overlaps,
  }),
  kind("corrector", "Steers the beam.", {
    length: thin,
    angle: pair(quantity("rad", "In x and y, at the line's energy.")),
    overlaps,
  }),
  kind("phase-shifter", "Delays the beam by a part of a wave.", {
    length: thin,
    phase: quantity("rad", "By which the beam falls back, at the fundamental."),
  }),
  kind("chicane", "Four dipoles as a linear map, without CSR. R56 is about twice the delay.", {
    length,
    dipoleLength: quantity("m", "Of each dipole.", "positive"),
    driftLength: quantity("m", "From an outer dipole to an inner one.", "not negative"),
    delay: quantity("m", "Of the beam behind the light.", "not negative"),
  }),
]);

export type FelElementSpec = z.output<typeof felElement>;
