/** `rfdata` files and their lattice lines, in the form that IMPACT-T reads too. */
import type { FourierProfile } from "../../elements/profile.ts";

/** IMPACT-T holds 401 numbers of a file, and type 105 has nine besides its coefficients. */
export const MAX_HARMONICS = 195;

function block(field: string, profile?: FourierProfile, length?: number): string {
  const { coefficients, period, centre } = profile ?? { coefficients: [0], period: 0, centre: 0 };
  const from = centre - period / 2;
  const heading = [
    [coefficients.length, `coefficients of ${field}`],
    [from, "start, from the element's edge (m)"],
    [from + (length ?? period), "end (m)"],
    [period, "period (m)"],
  ] as const;
  return (
    heading.map(([value, what]) => `${String(Number(value.toPrecision(14))).padEnd(24)} / ${what}\n`).join("") +
    writeCoefficients(coefficients)
  );
}

/** For types 101 to 104, whose period is the length of the element. */
export function writeCoefficients(coefficients: readonly number[]): string {
  return coefficients.map((value) => `${value.toExponential(12)}\n`).join("");
}

/** For type 105. The series holds for `length` from the start of its period: by default, for that one period. */
export function writeFourierPair(field: "electric" | "magnetic", profile: FourierProfile, length?: number): string {
  return field === "electric" ? block("Ez", profile, length) + block("Bz") : block("Ez") + block("Bz", profile, length);
}

/** Words stand for what the user must fill in. */
export function latticeLine(length: number, type: number, values: readonly (number | string)[]): string {
  const items = [length, 0, 0, type, ...values];
  return `${items.map((item) => (typeof item === "number" ? Number(item.toPrecision(12)) : item)).join(" ")} /`;
}
