import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { alive, atPlane, atTime } from "../../src/beam/snapshots.ts";
import { SPECIES } from "../../src/beam/species.ts";
import { InputError } from "../../src/errors.ts";
import { decodeParticles, PARTICLE_FORMATS } from "../../src/formats/particles/formats.ts";
import { DecimalScanner } from "../../src/formats/text/decimal-scanner.ts";
import { decodeText, plainText } from "../../src/formats/text/decode.ts";
import { expectSameParticles, particleSets } from "../support/particle-sets.ts";

async function read(content, options = {}) {
  const warnings = [];
  const warn = (code) => warnings.push(code);
  const [format, set] = await decodeParticles(Buffer.from(content), { file: "in", warn, ...options });
  return { format, set, warnings };
}

async function write(set, format) {
  const warnings = [];
  const pieces = await PARTICLE_FORMATS[format].write(set, (code) => warnings.push(code));
  return { bytes: Buffer.concat(pieces), warnings };
}

const [SAMPLE] = fc.sample(particleSets({ least: 6 }), { seed: 1, numRuns: 1 });

/** What each format keeps. */
const KEPT = {
  openpmd: (set) => set,
  csv: (set) => set,
  gpt: (set) => set,
  gdf: (set) => set,
  sdds: atPlane,
  "sdds-ascii": atPlane,
  astra: (set) => ({ ...atTime(set), id: undefined }),
  "impact-t": (set) => ({ ...atTime(alive(set)), t: alive(set).t.map(() => 0) }),
};

describe.each(Object.keys(PARTICLE_FORMATS))("%s", (format) => {
  test("round-trips, and is known by its content", async () => {
    const property = fc.asyncProperty(particleSets(), async (set) => {
      const { bytes, warnings } = await write(set, format);
      const back = await read(bytes, warnings.includes("species-lost") ? { species: set.species } : {});
      expect(back.format).toBe(format.replace("-ascii", ""));
      expect(back.warnings).toEqual([]);
      expectSameParticles(back.set, KEPT[format](set));
    });
    await fc.assert(property, { numRuns: 12 });
  });

  test("gives particles or an input error when it is damaged", async () => {
    const { bytes } = await write(SAMPLE, format);
    const place = fc.nat(bytes.length - 1);
    const property = fc.asyncProperty(place, place, fc.nat(255), async (length, at, byte) => {
      const damaged = format === "openpmd" ? bytes.subarray(0, length) : Buffer.from(bytes).fill(byte, at, at + 1);
      await read(damaged, { species: SAMPLE.species }).then(
        ({ set }) => expect(set.pz.every(Number.isFinite)).toBe(true),
        (error) => expect(error).toBeInstanceOf(InputError),
      );
    });
    await fc.assert(property, { numRuns: format === "openpmd" ? 10 : 200 });
  });
});

test.each(["openpmd", "sdds", "gdf"])("a truncated %s file is refused", async (format) => {
  const { bytes } = await write(SAMPLE, format);
  for (const length of [bytes.length - 1, bytes.length - 9, 201])
    await expect(read(bytes.subarray(0, length))).rejects.toThrow(/^in: .*(cut short|truncated)/);
});

test("a warning says what a format cannot hold", async () => {
  const set = { ...SAMPLE, species: SPECIES.muon, status: SAMPLE.status.map((_, i) => (i === 2 ? -15 : 1)) };
  const codes = async (format) => (await write(set, format)).warnings;
  expect(await codes("openpmd")).toEqual([]);
  expect(await codes("astra")).toEqual(["drifted", "species-lost", "ids-lost"]);
  expect(await codes("sdds")).toEqual(["drifted", "weights-ignored", "status-ignored"]);
  expect(await codes("gdf")).toEqual(["status-ignored"]);
  expect(await codes("impact-t")).toEqual(["particles-dropped", "drifted", "time-lost"]);
});

test("numbers are rounded as JavaScript rounds them", () => {
  const scanner = new DecimalScanner();
  const digits = fc.stringMatching(/^-?\d{1,3}\.\d{0,18}$/);
  const property = fc.property(digits, fc.integer({ min: -90, max: 90 }), (mantissa, power) => {
    const value = scanner.scan(Buffer.from(`${mantissa}e${power}`), 0, false);
    return Number.isNaN(value) || value === Number(`${mantissa}e${power}`);
  });
  fc.assert(property, { numRuns: 20000 });
  expect(scanner.scan(Buffer.from("-0,12345678901234567E-3;"), 0, true)).toBe(-0.12345678901234567e-3);
  // Halfway between two doubles.
  expect(scanner.scan(Buffer.from("9007199254740993"), 0, false)).toBeNaN();
});

test("ASTRA's rows count from the reference, and keep the times of emission", async () => {
  const { set, warnings } = await read(
    "0 0 2 0 0 1e6 1 -1 3 5\n1 2 0.5 0 0 1e3 0.25 2 3 -1\n1 2 0.1 0 0 0 7 2 3 5\n1 2 0 0 0 0 8 2 3 3\n",
  );
  expect(warnings).toEqual(["reference-dropped"]);
  expect([set.species, [...set.z], [...set.status]]).toEqual([SPECIES.proton, [2.5, 2.1, 2], [0, 1, 3]]);
  expect(set.pz[0] * SPECIES.proton.mass).toBeCloseTo(1.001e6, 6);
  expect([...set.t].map((t) => (1e9 * t).toFixed(6))).toEqual(["0.750000", "1.000000", "1.000000"]);
});

test.each([0, -3, -4, -5, -6])("in the cathode, ASTRA's larger clock is emitted earlier: status %i", async (code) => {
  const { set } = await read([0, 0.002, -0.002].map((clock) => `0 0 0 0 0 0 ${clock} 1 1 ${code || -1}\n`).join(""));
  expect([...set.t]).toEqual([expect.closeTo(-2e-12, 20), expect.closeTo(2e-12, 20)]);
  const { bytes } = await write({ ...set, t: Float64Array.of(1e-12, 5e-12) }, "astra");
  const clocks = String(bytes)
    .trim()
    .split("\n")
    .map((row) => Number(row.trim().split(/ +/)[6]));
  expect(clocks).toEqual([0.003, 0.002, -0.002].map((clock) => expect.closeTo(clock, 12)));
});

test("a row of units may repeat those of the heading, but not contradict them", async () => {
  const text = (unit) => `x [mm],y,z,px [mc],py [mc],pz [mc]\n${unit},cm,m,-,,mc\n1,1,0,0,0,2\n`;
  const { set } = await read(text("mm"));
  expect([set.x[0], set.y[0], set.pz[0]]).toEqual([1e-3, 1e-2, 2]);
  await expect(read(text("m"))).rejects.toThrow(/"m" contradicts the heading "x \[mm\]"/);
});

test.each(["astra", "gpt", "impact-t"])("%s reads alike with its rows quoted or padded", async (format) => {
  const text = String((await write(SAMPLE, format)).bytes);
  const setOf = async (content) => (await read(content, { species: SAMPLE.species })).set;
  for (const form of ['"$&"', "$&,", "$&;;"]) expect(await setOf(text.replace(/.+/g, form))).toEqual(await setOf(text));
});

test("text that is not decoded is what decoding would give", () => {
  const outcome = (decode) => {
    try {
      return decode();
    } catch (error) {
      return error.message;
    }
  };
  const property = fc.property(fc.array(fc.constantFrom(..."11 a\r\r\n\n\x01\x7f\x1a\0µ−")), (characters) => {
    const bytes = Buffer.from(characters.join(""));
    expect(outcome(() => String(Buffer.from(plainText(bytes, "in"))))).toBe(outcome(() => decodeText(bytes, "in")));
  });
  fc.assert(property, { numRuns: 1000, seed: 1 });
});

describe("SDDS", () => {
  const columns = ["p", "x", "xp", "y", "yp", "t"].map((name) => `&column name=${name}, type=float &end\n`).join("");
  const header = (data) =>
    `SDDS3\n&parameter name=Note, description="a, &end b", type=string &end\n&parameter name=Charge, type=double, fixed_value=4e-9 &end\n&array name=A, type=short &end\n${columns}&data ${data} &end\n`;

  test("pages without row counts, with arrays and fixed values", async () => {
    const text = `${header("mode=ascii, no_row_counts=1")}""\n2\n7 8\n5 1 0.75 0 0 0\n5 2 0 0 0 0\n\n! page 2\nb\n0\n9 3 0 0 0 0\n`;
    const { set } = await read(text, { page: 1 });
    expect([[...set.px], [...set.pz], [...set.weight]]).toEqual([
      [3, 0],
      [4, 5],
      [2e-9, 2e-9],
    ]);
    expect((await read(text)).warnings).toContain("several-bunches");
    expect([...(await read(Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"))).set.x]).toEqual([3]);
    await expect(read(text, { page: 3 })).rejects.toThrow("from 1 to 2, found 3");
  });

  test("big-endian, by columns", async () => {
    const start = Buffer.from(header("mode=binary, endian=big, column_major_order=1"));
    const counts = Buffer.from([0, 0, 0, 2, 0, 0, 0, 1, 65, 0, 0, 0, 1, 0, 7]);
    const values = Buffer.from(Float32Array.of(5, 5, 1, 2, 0.75, 0, 0, 0, 0, 0, 0, 0).buffer).swap32();
    const { set } = await read(Buffer.concat([start, counts, values]));
    expect([[...set.x], [...set.pz]]).toEqual([
      [1, 2],
      [4, 5],
    ]);
  });
});

test("GDF's groups are pages, with velocities for momenta", async () => {
  const block = (name, flags, ...values) =>
    Buffer.concat(
      [name.padEnd(16, "\0"), Int32Array.of(flags, 8 * values.length).buffer, Float64Array.from(values).buffer].map(
        (part) => Buffer.from(part),
      ),
    );
  const group = (time) => [
    block("time", 0x503, time),
    ...Object.entries({ x: 1, y: 2, z: 3, Bx: 0, By: 0, Bz: 0.6, G: 1.25 }).map(([name, value]) =>
      block(name, 0x803, value),
    ),
    block("", 0x210),
  ];
  const bytes = Buffer.concat([(await write(SAMPLE, "gdf")).bytes.subarray(0, 48), ...group(1e-9), ...group(2e-9)]);
  const { set } = await read(bytes, { page: 1 });
  expect([set.t[0], set.pz[0]]).toEqual([1e-9, 0.75]);
});

describe("CSV", () => {
  const CLEAN = "x [mm],y [µm],z,px [mc],py [mc],pz [MeV/c],weight [pC]\n1.5,2,3,0.25,0,5.11,1\n-1.5,2,4,0,0,6,2\n";

  test("headings give the units", async () => {
    const { set } = await read(CLEAN, { charge: 6e-9 });
    expect([set.x[0], set.y[0], set.px[0]]).toEqual([1.5e-3, 2e-6, 0.25]);
    expect(set.pz[0]).toBeCloseTo(10, 4);
    expect(set.weight[1] / 4e-9).toBeCloseTo(1, 12);
  });

  test.each(
    Object.entries({
      "semicolons and decimal commas": CLEAN.replaceAll(",", ";").replaceAll(".", ","),
      "tabs in UTF-16": Buffer.from(`\ufeff${CLEAN.replaceAll(",", "\t").replaceAll("\n", "\r\n")}`, "utf16le"),
      "a code page": Buffer.from(CLEAN, "latin1"),
      blanks: CLEAN.replaceAll(",", "  "),
      capitals: CLEAN.toUpperCase(),
      "quoted decimal commas": CLEAN.replace(/[^,\n]+/g, (cell) => `"${cell.replace(".", ",")}"`),
      "a title, padding and empty rows": `Run 7,,,\n,,,\n${CLEAN.replaceAll("\n", " ,,\n,,,\n\n")}`,
      "a row of units": CLEAN.replace(/.*/, "x,y,z,px,py,pz,weight\nmm,µm,,mc,mc,(MeV/c),pC"),
      "names in a comment": `# ${CLEAN}`,
      "an index column": CLEAN.replace(/^(?=.)/gm, (_, at) => (at === 0 ? "," : `${at},`)),
    }),
  )("%s", async (_, content) => {
    expect((await read(content)).set).toEqual((await read(CLEAN)).set);
  });

  test.each([
    [CLEAN.replace("5.11", "nan"), /in:2: expected a number for pz \[MeV\/c\], found "nan"/],
    [CLEAN.replace(",6,2", ",6"), /in:3: expected 7 values in this row, found 6/],
    [CLEAN.replace("-1.5", "-1,5"), /in:3: expected 7 values/],
    [CLEAN.replaceAll(",", ";").replace(";6;", ";6,000;"), /in:3: "6,000" is ambiguous/],
    [CLEAN.replace("[mm]", "[inch]"), /in:1: the unit of "x \[inch\]" is not known/],
    [CLEAN.replace("z,", "X,"), /give the same quantity/],
    ["x,y,z,px,py,pz\n0,0,0,0,0,5e6\n", /βγ or eV\/c/],
    ["x,y,z,GBx,GBy,GBz,species\n0,0,0,0,0,1,proton\n0,0,0,0,0,1,electron\n", /in:3: "electron" is a second species/],
    ["1,2,3,4,5,6\n", /order of these columns is ambiguous/],
    ["1 2 3 4 oops 6\n1 2 3 4 5 6\n", /in:1: expected a row of numbers/],
    ["3\n1 2 3 4 5 6\n", /ends after 1 of 3 rows/],
    ["1\n1 2 3 4 5 6\n1 2 3 4 5 6\n", /in:3: .* but more follow/],
  ])("refuses %j", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});
