/** Dipoles (type 4), and their `rfdata` file of 22 numbers. */
import type { DipoleShape, Face } from "../../elements/dipole.ts";
import type { Bend } from "../../linac/bend.ts";
import type { ListReader } from "../text/list-reader.ts";
import type { Context } from "./context.ts";
import { ElementLine } from "./element-line.ts";
import type { Header } from "./header.ts";
import { type LatticeLine, refuse } from "./lattice.ts";

export interface BendFile {
  readonly csr: boolean;
  readonly referenceGamma: number;
  readonly shape: DipoleShape;
  /** The paths at which the field effectively starts and ends. */
  readonly arc: readonly [number, number];
}

/** What each line of the file holds. */
const LINES = [
  "CSR is on if positive",
  "γ of the reference particle",
  ...[1, 2, 3, 4].flatMap((face) => [`slope of face ${face}`, `offset of face ${face} (m)`]),
  "width of the entrance fringe (m)",
  "width of the exit fringe (m)",
  ...[1, 2, 3, 4, 5, 6, 7, 8].map((n) => `Enge coefficient ${n}`),
  "path at the start of the arc (m)",
  "path at the end of the arc (m)",
];

export function readBendFile(reader: ListReader): BendFile {
  const values = LINES.map((what, i) => reader.numbers(1, `number ${i + 1} of ${LINES.length} (${what})`)[0]);
  const face = (n: number): Face => ({ slope: values[2 * n], offset: values[2 * n + 1] });
  return {
    csr: values[0] > 0,
    referenceGamma: values[1],
    shape: {
      faces: [face(1), face(2), face(3), face(4)],
      fringeWidths: [values[10], values[11]],
      enge: values.slice(12, 20),
    },
    arc: [values[20], values[21]],
  };
}

export function writeBendFile({ csr, referenceGamma, shape, arc }: BendFile): string {
  const faces = shape.faces.flatMap(({ slope, offset }) => [slope, offset]);
  const enge = Array.from({ length: 8 }, (_, n) => shape.enge[n] ?? 0);
  const values = [Number(csr), referenceGamma, ...faces, ...shape.fringeWidths, ...enge, ...arc];
  return values.map((value, i) => `${String(value).padEnd(24)} / ${LINES[i].replace("γ", "gamma")}\n`).join("");
}

function bendOf(from: ElementLine): Bend {
  const { v, line } = from;
  const { csr, referenceGamma, shape, arc } = from.rfdata(4, readBendFile);
  const file = `rfdata${from.fileNumber(4)}`;
  if (v[5] <= 0) refuse(line, 5, "must be positive, because it sets the length of the fringe");
  if (referenceGamma <= 1) refuse(line, 4, `must name a file whose γ is above 1, and ${file} has ${referenceGamma}`);
  if (csr && arc[1] <= arc[0])
    refuse(line, 4, `must name a file whose arc ends after it starts, and ${file} has ${arc.join(" to ")}`);
  if (v[2] !== 0) from.warn("unused-value", "V2, the field along x, is not used, as in IMPACT-T");
  const radiates = csr && v[3] !== 0 ? arc : undefined;
  return { ...from.alignedPlacement(6), shape, strength: v[3], gap: 2 * v[5], referenceGamma, radiates };
}

export function bendsOf(lines: readonly LatticeLine[], header: Header, context: Context): Bend[] {
  const dipoles = lines.filter(({ type }) => type === 4).toSorted((a, b) => a.v[1] - b.v[1]);
  return dipoles.map((line, i) => {
    const previous = dipoles[i - 1];
    if (previous && line.v[1] < previous.v[1] + previous.length / 2)
      refuse(line, 1, `must lie after the dipole of line ${previous.origin.line}`);
    return bendOf(new ElementLine(line, header, context));
  });
}
