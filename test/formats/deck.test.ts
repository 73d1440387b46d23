import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { deck, fourierFile, read, withParticles } from "../support/decks.ts";

const LATTICE = [
  "0.1 0 0 105 0 1e6 1.3e9 10 1 0.1 0 0 0 0 0 0 / ! café",
  "0.1 0 0 3 0.1 0.5 2 0.1 /",
  "0.1 0 0 0 0.2 0.1 /",
];
const MAP = "0 10 1\n0 10 2\n0 1\n0.5 1\n0 2\n0.5 2\n0 1\n0.5 1\n";
const CLEAN = {
  ...withParticles(
    [
      [1e-3, 0.5, 0, 0, 0.01, 10],
      [0, 0, 2e-3, 0, 0.02, 11],
    ],
    LATTICE,
  ),
  rfdata1: fourierFile("E", [1, 0.5, 0.25], 0.1),
  "1T2.T7": MAP,
};

/** All that a run would use, without the places in the files. */
function meaning(files) {
  return JSON.stringify(read(files).simulation, (key, value) => (key === "origin" ? undefined : value));
}

function each(change) {
  return Object.fromEntries(Object.entries(CLEAN).map(([name, text]) => [name, change(text)]));
}

describe("files as people save them give the clean result", () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  test.each(
    Object.entries({
      "a byte-order mark": (text) => `\ufeff${text}`,
      "UTF-16": (text) => utf16(`\ufeff${text}`),
      "big-endian UTF-16 with no mark": (text) => utf16(text).swap16(),
      "Latin-1": (text) => Buffer.from(`! größer\n${text}`, "latin1"),
      CRLF: (text) => text.replaceAll("\n", "\r\n"),
      CR: (text) => text.replaceAll("\n", "\r"),
      tabs: (text) => text.replaceAll(" ", "\t"),
      "hard blanks and minus signs": (text) => text.replaceAll(" ", "\u00a0").replaceAll("-", "\u2212"),
      "blank lines": (text) => `\n${text.replaceAll("\n", "  \n\n")}\n\n`,
      "no last line end": (text) => text.trimEnd(),
      "reals for integers": (text) => text.replace(/(?<![\d.e-])(\d+)(?![\d.e])/g, "$1.0"),
      "Fortran exponents": (text) => text.replace(/(\d)e/g, "$1D"),
    }),
  )("%s", (_, change) => {
    expect(meaning(each(change))).toBe(meaning(CLEAN));
    expect(read(each(change)).warnings).toEqual([]);
  });

  test("numbers that a row has too many of are not dropped in silence", () => {
    const { warnings } = read({ ...CLEAN, rfdata1: CLEAN.rfdata1.replace("0.5\n", "0.5 7\n") });
    expect(warnings).toMatchObject([{ code: "extra-values", file: "rfdata1", line: 6 }]);
  });

  test("names in another letter case", () => {
    const renamed = Object.fromEntries(Object.entries(CLEAN).map(([name, text]) => [name.toUpperCase(), text]));
    expect(meaning(renamed)).toBe(meaning(CLEAN));
    expect(() => read({ ...renamed, Rfdata1: "" })).toThrow(/could be RFDATA1 or Rfdata1/);
  });

  test("an element that goes on in the next line", () => {
    expect(
      meaning({ ...CLEAN, "ImpactT.in": CLEAN["ImpactT.in"].replace("1 0.1 0 0 0 0 0 0 /", "1 0.1\n0 0 0 0 0 0 /") }),
    ).toBe(meaning(CLEAN));
  });
});

describe("bad input is refused with file, line and cause", () => {
  const changed = (name, from, to) => ({ ...CLEAN, [name]: CLEAN[name].replace(from, to) });
  const { rfdata1: _, ...withoutField } = CLEAN;
  test.each([
    [withoutField, /^ImpactT.in:10: the file rfdata1 is missing$/],
    [{ ...withoutField, "rfdata1.txt": "" }, /there is a rfdata1.txt/],
    [changed("ImpactT.in", "1e-12", "1e-l2"), /^ImpactT.in:2: expected a number for Dt, found "1e-l2"/],
    [changed("ImpactT.in", "1e-12", "-1e-12"), /^ImpactT.in:2: Dt must be positive/],
    [changed("ImpactT.in", "8 8 8", "8 8.5 8"), /^ImpactT.in:4: Ny must be a whole number/],
    [changed("ImpactT.in", " 0.1 0.1 100", " 0.1"), /^ImpactT.in:4: expected 7 values/],
    [changed("ImpactT.in", "1.3e9", "1.3GHz"), /^ImpactT.in:10: expected a number for V3, found "1.3GHz"/],
    [changed("ImpactT.in", "0.5 2", "0,5 2"), /^ImpactT.in:11: "0,5" looks like a decimal comma/],
    [changed("ImpactT.in", "0 0 3 ", "0 0 7 "), /^ImpactT.in:11: there is no element or control of type 7/],
    [changed("ImpactT.in", "16 0 0", "17 0 0"), /^ImpactT.in:5: Flagdist must be/],
    [changed("partcl.data", /^2/, "3"), /^partcl.data:1: .*3 particles, but Np is 2 in ImpactT.in:3/],
    [changed("partcl.data", /.*\n$/, ""), /^partcl.data:2: the file ends after 1 of its 2 particles/],
    [changed("partcl.data", " 10\n", "\n"), /^partcl.data:2: expected 6 numbers .* found 5/],
    [changed("partcl.data", "0.5", "NaN"), /^partcl.data:2: expected a number .* found "NaN"/],
    [changed("partcl.data", /\./g, ","), /^partcl.data:2: .*decimal comma/],
    [changed("rfdata1", "0.25", "0,25"), /^rfdata1:7: .*decimal comma/],
    [changed("1T2.T7", /0 1\n0.5 1\n$/, ""), /^1T2.T7:6: the file ends after 4 of 6 rows/],
    [changed("1T2.T7", "0 10 2", "0 10 1"), /^1T2.T7:7: .*but there are more/],
    [{ ...CLEAN, "1T2.T7": Buffer.from([80, 75, 3, 4, 0, 0, 9, 9, 9, 9, 9, 9]) }, /^1T2.T7:1: .*not a text file/],
    ["", /^ImpactT.in:1: the file ends where 2 values/],
    [deck([]), /^ImpactT.in:9: the file ends where the lattice should begin/],
    [deck(["0 1 18 -2 0 0 0.05 /", "0.1 0 0 0 0 0.1 /"]), /^ImpactT.in:10: .*fort.18, which holds statistics/],
    // Each of these would take gigabytes if it were believed.
    [changed("1T2.T7", "0 10 2", "0 10 19000000"), /^1T2.T7:2: a map may have/],
    [changed("1T2.T7", "0 10 2", "0 10 9000000"), /^1T2.T7:8: the file ends after 6 of 18000002 rows/],
    [deck(undefined, { particles: "1 3000000000 1 0 1 0 0" }), /^ImpactT.in:3: Np must be a whole number from 1 to/],
    [
      deck(undefined, { particles: "1 2000000000 1 0 1 0 0" }),
      /^ImpactT.in:3: .* need 173 GiB, .* About 47 ranks would do/,
    ],
    [
      deck(undefined, { mesh: "2048 2048 2048 1 0.1 0.1 100", beam: "1 1 511e3 -1 1e9 0" }),
      /^ImpactT.in:4: .*need \d+ GiB/,
    ],
    [deck(undefined, { ranks: "999999999*1" }), /^ImpactT.in:1: a line may hold/],
  ])("case %#", (files, message) => {
    expect(() => read(files)).toThrow(message);
  });

  test("a file that is damaged anywhere is read or refused, and never crashes the reader", () => {
    const damage = fc.tuple(
      fc.constantFrom(...Object.keys(CLEAN)),
      fc.nat(),
      fc.nat(4),
      fc.constantFrom("", " ", "\n", "0", "-", "1e308", "/", ",", "*", "9", "."),
    );
    fc.assert(
      fc.property(fc.array(damage, { minLength: 1, maxLength: 3 }), (damages) => {
        const files = { ...CLEAN };
        for (const [name, place, length, text] of damages) {
          const at = place % files[name].length;
          files[name] = files[name].slice(0, at) + text + files[name].slice(at + length);
        }
        let outcome: unknown;
        try {
          outcome = !/NaN|undefined/.test(
            read(files)
              .warnings.map(({ message }) => message)
              .join(),
          );
        } catch (error) {
          outcome = (error instanceof InputError && error.line > 0) || error;
        }
        expect(outcome).toBe(true);
      }),
      { numRuns: 3000 },
    );
  });
});

describe("each trap gets its warning, at its line", () => {
  const drift = "0.3 0 0 0 0 0.1 /";
  const charged = { beam: "1 1 511e3 -1 1e9 0" };
  const cavity = (scale, frequency) => `0.1 0 0 105 0 ${scale} ${frequency} 0 1 0.1 /`;
  const cathode = { source: "112 0 0 10 1e-11", z: "1e-6 1e-3 0 1e-7 1 0 0" };
  test.each([
    ["control-missed", 11, ["0 1 101 -2 0 0 0.2 /", "0 1 102 -2 0 0 0.1 /", drift]],
    ["control-missed", 11, ["0 1 101 -2 0 0 0.2 /", "0 1 102 -2 0 0 0.2 /", drift]],
    ["control-missed", 10, ["0 0 0 -8 0 -1 -1000 /", drift]],
    ["control-at-risk", 10, ["0 1 101 -2 0 0 0.0005 /", cavity(-1e7, 0)], cathode],
    ["step-in-emission", 10, ["0 0 0 -4 0 0 0 1e-12 /", drift], cathode],
    ["emission-too-short", 5, [drift], { ...cathode, source: "112 0 0 10 1e-12" }],
    ["beyond-end", 10, ["0 1 101 -2 0 0 0.5 /", drift]],
    ["early-end", 11, [drift, "0 0 0 -5 0.1 0 0 /"]],
    ["early-end", 11, [drift, "0 0 0 -99 0 0 0.2 /"]],
    ["missing-slash", 10, ["0.1 0 0 0 0 0.1", "0.1 0 0 0 0.1 0.1 /"]],
    ["missing-slash", 10, ["0.1 0 0 0 0 0.1", "0 0 0 0 0.5 0.1 /"]],
    ["missing-slash", 10, ["0.1 0 0 0 0 0.1", "0.1 0 0 77 0.1 0.1 /"]],
    ["beyond-end", 8, [drift], { z: "1e-3 0 0 1 1 5 10" }],
    ["degenerate-beam", 6, ["0 0 0 -5 0 0 -1 /", drift], { ...charged, x: "0 0 0 1 1 0 0", y: "0 0 0 1 1 0 0" }],
    [
      "wake-overlap",
      11,
      ["0 0 0 -6 0 0 0 0.2 0.01 0.03 0.035 /", "0 0 0 -6 0 0 0.1 0.3 0.01 0.03 0.035 /", drift],
      charged,
    ],
    ["unread-lines", 12, [drift, "0 0 0 -99 0.2 0 0.2 /", drift]],
    ["azimuthal-deposit", 4, [drift], { ...charged, y: "1e-4 0 0 1 1 0 0" }],
    ["not-round", 10, ["0.1 0 0 1 0 1 0 0.1 /"], charged],
    ["step-too-long", 10, [cavity(1e6, 12e9)], { steps: "4e-12 1000 1" }],
    ["nested-element", 11, [drift, "0.1 0 0 1 0.1 1 0 0.1 /", "0.01 0 0 0 0.29 0.1 /"]],
    ["field-cut-off", 11, [cavity(1e6, 1e9), "0.02 0 0 1 0.05 1 0 0.1 /", "0.1 0 0 0 0.1 0.1 /"]],
    ["distant-aperture", 10, ["0.1 0 0 0 0 0.001 /", "0.1 0 0 0 0.2 0.1 /"]],
    ["no-charge", 10, ["0 0 0 -6 0 0 0 1 0.01 0.03 0.035 /", drift]],
    ["errors-unused", 10, ["0.1 0 0 1 0 1 0 0.1 0.001 /"]],
    ["beam-energy", 8, [drift], { z: "1e-3 0 0 1 1 0.01 0", beam: "0 5e6 511e3 -1 1e9 0" }],
    ["short-domain", 4, [drift], { mesh: "8 8 8 1 0.1 0.1 0.2" }],
    ["overwritten-output", 10, ["0 1 50 -2 0 0 0.1 /", drift]],
  ])("%s", (code, line, lattice, header = {}) => {
    const { warnings } = read({ "ImpactT.in": deck(lattice, header), rfdata1: fourierFile("E", [2], 0.1) });
    expect(warnings.map((warning) => [warning.code, warning.line])).toEqual([[code, line]]);
  });
});
