import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { latticeElements, latticeNameOf } from "../../src/formats/genesis/editable.ts";
import { readLatticeFile } from "../../src/formats/genesis/lattice-file.ts";
import { deckElements } from "../../src/formats/impact-t/editable.ts";
import { studyElements } from "../../src/formats/study/editable.ts";
import { resolveStudy } from "../../src/formats/study/parameters.ts";
import { yamlSource } from "../../src/formats/study/source.ts";

const example = (name) => readFileSync(`examples/${name}`, "utf8");
const fieldOf = (read, text, id, key) =>
  read(text, "file")
    .find((element) => element.id === id)
    .fields()
    .find((field) => field.key === key);
const valuesOf = (read, text) =>
  Object.fromEntries(read(text, "file").flatMap(({ id, fields }) => fields().map((f) => [`${id} ${f.key}`, f.text])));

/** What is set reads back, all other values stay, and so do the comments and all lines but one. */
function holdsFor(read, text, numRuns) {
  const before = valuesOf(read, text);
  const numbers = read(text, "file").flatMap(({ id, fields }) =>
    fields().flatMap((field) => (field.numeric && !field.note ? { id, field } : [])),
  );
  const entered = fc.oneof(fc.integer().map(String), fc.constantFrom("0.25", "-1.5e-7", "3e8"));
  const property = fc.property(fc.constantFrom(...numbers), entered, ({ id, field }, signed) => {
    const number = field.numeric.sign === "any" ? signed : signed.replace(/^-/, "");
    const changed = field.set(number);
    const after = valuesOf(read, changed);
    expect(Number(after[`${id} ${field.key}`])).toBe(Number(number));
    expect(fieldOf(read, changed, id, field.key).unit).toBe(field.unit);
    for (const [name, value] of Object.entries(before))
      if (name !== `${id} ${field.key}` && value !== "") expect(after[name]).toBe(value);
    expect(changed.match(/[#!].*/g)).toEqual(text.match(/[#!].*/g));
    expect(changed.split("\n").filter((line) => !text.split("\n").includes(line)).length).toBeLessThan(2);
  });
  fc.assert(property, { seed: 1, numRuns });
}

describe("a study", () => {
  const study = (elements) =>
    `variables:\n  g: 4 T/m # shared\nstages:\n  - kind: linac\n    elements:\n${elements.replace(/^/gm, "      ")}`;

  test("an unwritten pair is typed whole, unless its other part is known", () => {
    const slit = study("slit: { kind: collimator, at: 1 m }");
    expect(fieldOf(studyElements, slit, "slit", "x").set("[-1 mm, 2 mm]")).toContain("x: [-1 mm, 2 mm]");
    expect(() => fieldOf(studyElements, slit, "slit", "x").set("1")).toThrow("expected a list");
    const fel = study("u: { kind: undulator }").replace("linac", "fel");
    expect(Object.keys(valuesOf(studyElements, fel)).filter((key) => /focusing/.test(key))).toEqual(["u focusing"]);
    expect(fieldOf(studyElements, fel, "u", "offset y").set("1 mm")).toContain("offset: [0, 1 mm]");
  });

  test.each(["photoinjector", "ring", "fel", "space-charge-channel"])("%s changes in one value alone", (name) =>
    holdsFor(studyElements, example(`${name}/study.yaml`), 6),
  );

  test.each([
    ["q: { kind: drift, length: 5cm } # c", "length", "7", "q: { kind: drift, length: 7cm } # c"],
    ["q: { kind: drift, length: '5 cm' }", "length", "7", "q: { kind: drift, length: '7 cm' }"],
    ["q: { kind: drift, length: 0.5 }", "length", "7", "q: { kind: drift, length: 7 }"],
    ["q: { kind: drift, length: 5 cm }", "length", "7 mm", "q: { kind: drift, length: 7 mm }"],
    ["q: { kind: drift, length: 5 kg }", "length", "7", "q: { kind: drift, length: 7 m }"],
    ["q: { kind: roll, angle: 0 }", "angle", "7", "q: { kind: roll, angle: 7 deg }"],
    ["q: { kind: drift, }", "length", "7", "q: { kind: drift, length: 7 m, }"],
    ["q:\n  kind: drift # c\n# d", "at", "7", "q:\n  kind: drift # c\n  at: 7 m\n# d"],
    ["q:\n  kind: drift\n  length:", "length", "7", "q:\n  kind: drift\n  length: 7"],
    ["q:\n  kind: drift\n  length: # c", "length", "7", "q:\n  kind: drift\n  length: 7 # c"],
    ["q:\n  kind: drift\n  length: >-\n    5 cm\n  at: 0", "length", "7", "q:\n  kind: drift\n  length: 7 cm\n  at: 0"],
    [
      "q:\n  kind: collimator\n  x:\n    - 1\n    - 2",
      "at",
      "7",
      "q:\n  kind: collimator\n  x:\n    - 1\n    - 2\n  at: 7 m",
    ],
    ["q: { kind: quadrupole }", "offset y", "7", "q: { kind: quadrupole, offset: [0, 7 m] }"],
    [
      "q: { kind: quadrupole, fringe: { gap: 1 mm } }",
      "fringe.gap",
      "7",
      "q: { kind: quadrupole, fringe: { gap: 7 mm } }",
    ],
    ["q: { kind: quadrupole }", "fringe", "{ gap: 1 }", "q: { kind: quadrupole, fringe: { gap: 1 } }"],
    ["q: { kind: dipole }", "csr", "true", "q: { kind: dipole, csr: true }"],
    ["q: { kind: cavity, file: a }", "file", "b, #c", 'q: { kind: cavity, file: "b, #c" }'],
    ["p: &p { kind: drift, length: 1 m }\nq: *p", "length", "7", "p: &p { kind: drift, length: 7 m }\nq: *p"],
    ["p: &p { kind: drift, at: 1 m }\nq: { <<: *p }", "at", "7", "p: &p { kind: drift, at: 7 m }\nq: { <<: *p }"],
    ["p: &p { kind: drift }\nq: { <<: *p }", "at", "7", "p: &p { kind: drift }\nq: { <<: *p, at: 7 m }"],
  ])("%j, with %s set to %s", (before, key, entered, after) => {
    expect(fieldOf(studyElements, study(before), "q", key).set(entered)).toBe(study(after));
  });

  test("a value that refers to a variable changes the variable, with its sign", () => {
    const text = example("fodo/study.yaml");
    const field = fieldOf(studyElements, text, "QF1", "gradient");
    expect(field).toMatchObject({ text: "-4", unit: "T/m", note: expect.stringMatching(/\$gradient.*3 uses/) });
    expect(field.set("-5.5")).toBe(text.replace("4 T/m", "5.5 T/m"));
    const { spec } = resolveStudy(yamlSource(new TextEncoder().encode(field.set("2")), "file"));
    expect(spec.stages[0].elements).toMatchObject({ QF1: { gradient: 2 }, QD: { gradient: -2 } });
  });

  test("any text can be a file's name", () => {
    const field = fieldOf(studyElements, study("q: { kind: cavity, file: 'a' }"), "q", "file");
    const property = fc.property(
      fc.oneof(fc.string({ minLength: 1 }), fc.constantFrom("true", "null", "1")),
      (name) => {
        expect(parse(field.set(name)).stages[0].elements.q).toEqual({ kind: "cavity", file: name });
      },
    );
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test("limits, defaults and descriptions come from the definition", () => {
    const field = (key) => fieldOf(studyElements, example("fel/study.yaml"), "undulator", key);
    expect(field("periods").numeric).toEqual({ value: 80, whole: true, sign: "positive" });
    expect(field("taper")).toMatchObject({ given: false, text: "0", description: expect.stringContaining("K falls") });
    expect(() => field("period").set("3 T")).toThrow("expected a unit that converts to m");
  });
});

describe("an IMPACT-T deck", () => {
  const text = example("photoinjector/ImpactT.in");

  test("changes in one value alone", () => holdsFor(deckElements, text, 30));

  test("names its values as they are written, and takes only numbers", () => {
    const field = fieldOf(deckElements, text, "2", "scale");
    expect(field.text).toBe("110e6");
    expect(field.set("1.2e8")).toBe(text.replace("110e6", "1.2e8"));
    expect(fieldOf(deckElements, text, "2", "length").set("0.2")).toBe(text.replace("0.12 0 0", "0.2 0 0"));
    expect(() => fieldOf(deckElements, text, "2", "length").set("-1")).toThrow("must not be negative");
    expect(() => field.set("1 2")).toThrow("expected a number");
  });
});

describe("a Genesis lattice", () => {
  const text = "# Q: x\nQ: quad = { L=0.1, # short\n  K1 = 2 // strong\n};\nR: quad = {ref = q}; D: drift = {};";

  test("changes in one value alone", () => holdsFor(latticeElements, example("genesis/sase.lat"), 30));

  test("is named by its deck", () => expect(latticeNameOf(example("genesis/sase.in"), "file")).toBe("sase.lat"));

  test("keeps its layout, and an element that inherits a value gets its own", () => {
    expect(fieldOf(latticeElements, text, "Q", "k1").set("3")).toBe(text.replace("K1 = 2", "K1 = 3"));
    expect(fieldOf(latticeElements, text, "D", "l").set("3")).toBe(text.replace("{}", "{l = 3}"));
    const { elements } = readLatticeFile(fieldOf(latticeElements, text, "R", "k1").set("3"), "file", () => {});
    expect(["q", "r"].map((label) => elements.get(label).values.number("k1"))).toEqual([2, 3]);
  });
});
