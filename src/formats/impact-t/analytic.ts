/** Type 113: four unrelated fields, chosen by a model number. */
import type { Element } from "../../elements/beamline.ts";
import { readBendFile } from "./bends.ts";
import type { ElementLine } from "./element-line.ts";
import { refuse } from "./lattice.ts";

function meanderPlates(from: ElementLine): Element {
  const [amplitude, startTime, endTime, , frontStart, halfRise, speed] = from.v.slice(2);
  if (halfRise <= 0) refuse(from.line, 7, "is the length over which the wave rises and must be positive");
  return { ...from.placement(), kind: "meander-plates", amplitude, startTime, endTime, frontStart, halfRise, speed };
}

function steerer(from: ElementLine): Element {
  const { v } = from;
  if (v[6] <= 0) refuse(from.line, 6, "is the half gap and must be positive");
  const { shape } = from.rfdata(5, readBendFile);
  if (v[2] !== 0 && v[3] === 0)
    from.warn("unused-value", "this steering dipole has no field: as in IMPACT-T, it is V3 and not V2");
  return { ...from.placement(), kind: "steerer", shape, strength: v[3], gap: 2 * v[6], vertical: Math.trunc(v[7]) > 0 };
}

const MODELS: Readonly<Record<number, (from: ElementLine) => Element>> = {
  [-1]: (from) => ({ ...from.placement(), kind: "alpha-magnet", strength: from.v[2] }),
  [-2]: meanderPlates,
  [-3]: (from) => ({
    ...from.placement(),
    kind: "rough-surface",
    amplitude: from.v[2],
    height: from.v[7],
    wavenumber: from.v[8],
  }),
  10: steerer,
};

/** IMPACT-T truncates V10 + 1e-6 towards 0, so its whole negative numbers are off by one from the manual's. */
function modelOf(from: ElementLine): number {
  const { v } = from;
  const truncated = Math.trunc(v[10] + 1e-6);
  if (MODELS[truncated]) {
    if (truncated < 0 && Number.isInteger(v[10])) {
      from.warn(
        "analytic-model",
        `V10 = ${v[10]} gives model ${truncated} of the manual, as in IMPACT-T. Write ${truncated - 0.5} to say so plainly`,
      );
    }
    return truncated;
  }
  const asked = v[10] === 0 ? v[5] : v[10];
  if (!MODELS[asked])
    refuse(from.line, 10, "must be -1.5 (alpha magnet), -2.5 (meander plates), -3.5 (rough surface) or 10 (steering)");
  from.warn(
    "analytic-model",
    `model ${asked} of the manual is used. IMPACT-T stops here, unless V10 is ${asked < 0 ? asked - 0.5 : asked}`,
  );
  return asked;
}

export function analyticField(from: ElementLine): Element[] {
  return [MODELS[modelOf(from)](from)];
}
