import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { isTrack } from "../../src/formats/genesis/commands.ts";
import { genesisText, LATTICE, readGenesis } from "../support/genesis.ts";

const REST = "&field &end &beam &end &track &end";
const tracksOf = async (...input) => (await readGenesis(...input)).commands.filter(isTrack);
const elementsOf = async (...input) =>
  (await tracksOf(...input))[0].line.elements.filter(({ kind }) => kind !== "marker");
const codesOf = async (...input) => (await readGenesis(...input)).warnings.map(({ code }) => code);
const withLine = (members, more = "") => LATTICE.replace("U, D, U", members) + more;

test("a number reads the same however it is spelled, whatever the line ends, the blanks and the comments", async () => {
  const spellings = [String, (n) => `${n / 1000}d3`, (n) => `${n}.`, (n) => `+${n}.0E0`, (n) => `${n}e0.`];
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 9999 }),
      fc.constantFrom(...spellings),
      fc.constantFrom("\n", "\r\n", "\r", " \n\n\t"),
      fc.constantFrom("", ";", " # a = 1; &end", "# A", " ! note", ","),
      async (current, spell, end, tail) => {
        const text = genesisText("&BEAM current &END &track &end").replace(
          "current",
          `current = ${spell(current)}${tail}`,
        );
        expect((await tracksOf(text.replaceAll("\n", end)))[0].beam.peak.current).toBe(current);
      },
    ),
    { seed: 8, numRuns: 60 },
  );
});

test("a damaged deck or lattice is read, or refused with its file", async () => {
  const damage = (text, [at, cut, put]) => text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut);
  const edit = fc.tuple(fc.nat(), fc.nat(4), fc.constantFrom("", ..."&@*={};:,-#\n", "FEL", "1e999", "constructor"));
  await fc.assert(
    fc.asyncProperty(edit, fc.boolean(), async (change, inDeck) => {
      const files = inDeck ? [damage(genesisText(), change), LATTICE] : [genesisText(), damage(LATTICE, change)];
      await readGenesis(...files).catch((error) => {
        expect(error).toBeInstanceOf(InputError);
        expect(error.file).toMatch(/^run\./);
      });
    }),
    { seed: 8, numRuns: 200 },
  );
});

test.each([
  ["&beam curent=1 &end", /run\.in:11: &beam has no key "curent".*"current"/],
  ["&beem &end", /run\.in:10: there is no block "&beem".*"beam"/],
  ["&beam current=abc &end", /run\.in:11: &beam current: expected a number from 0 up, found "abc"/],
  ["&beam current=@none &end", /run\.in:11: .*no profile "none"/],
  ["&profile_const label=i c0=-1 &end &beam current=@i &end", /the profile "i" gives -1 at s = 0/],
  ["&beam &track &end", /run\.in:10: &beam has no &end/],
  ["&beam &end &beam &end", /run\.in:12: .*a beam already/],
  ["&track &end", /needs a beam/],
  ["&alter_field &end", /run\.in:10: &alter_field is not supported/],
  ["&importbeam file=none.h5 &end", /run\.in:11: the file none.h5 is missing/],
  ["&wake material=AU &end", /expected CU or AL/],
  ["&efield nz=33 &end", /run\.in:11: &efield nz: expected a whole number from 0 to 32/],
  ["&beam bunch=1.2 &end", /run\.in:11: &beam bunch: expected a number from -1 to 1/],
  ["&time slen=1 &end", /50000000 slices/],
])("%s is refused", (blocks, message) => expect(readGenesis(genesisText(blocks))).rejects.toThrow(message));

test.each([
  [LATTICE.replace("aw = 1", "aw = @taper"), /run\.lat:1: U aw: there is no sequence "taper"/],
  [withLine("U, DD"), /run\.lat:4: there is no element or line "DD"/],
  [withLine("U, FEL"), /contains itself/],
  [withLine("U, Q@0.2, U"), /U overlaps U at z = 0.3 m/],
  [withLine("999999999*D"), /limited to 100000 elements/],
  [`${LATTICE}d: DRIFT = {};`, /run\.lat:5: d is defined already, in line 3/],
])("a bad lattice is refused: %#", (lattice, message) =>
  expect(readGenesis(genesisText(), lattice)).rejects.toThrow(message),
);

test.each([
  [REST, []],
  ["&field power=1.5d3 &end &beam &end &track &end", ["misread-by-genesis"]],
  ["&field power=1 power=2 &end &beam &end &track &end", ["repeated-key"]],
  ["#&time slen=1e-6 #&end &field &end &beam &end &track &end", ["outside-block"]],
  ["&field &end &time slen=1e-6 &end &beam &end &track &end", ["no-effect"]],
  ["&field &end &beam gamma=1100 &end &track &end", ["fel-off-resonance"]],
  [`&time slen=1e-7 &end ${REST}`, ["fel-short-window"]],
  [`&lattice zmatch=100 &end ${REST}`, ["fel-no-match"]],
  [`${REST} &track &end`, ["second-track"]],
])("%s warns of %j", async (blocks, codes) => expect(await codesOf(genesisText(blocks))).toEqual(codes));

test("lines nest, repeat and place, sequences count along the beamline, and ref inherits", async () => {
  const more =
    "CELL: line = {V, Q@0.25, M@1}; M: mark = {}; V: undu = {ref = U, aw = @t};\nT: sequence = {type = power, c0 = 1, dc = -0.1, alpha = 2, n0 = 2};";
  const elements = await elementsOf(genesisText(), withLine("D, 4*CELL", more));
  expect(elements.map(({ start }) => start)).toEqual([0.2, 0.45, 1.2, 1.45, 2.2, 2.45, 3.2, 3.45]);
  expect(elements.flatMap(({ aw }) => aw ?? [])).toEqual([1, 1, 0.9, 0.6]);
  expect(elements[0]).toMatchObject({ length: 1, helical: true, focusing: [0.5, 0.5] });
});

test("&lattice edits one instance or all, by a number or a sequence", async () => {
  const edit = "&lattice element=undulator field=aw";
  const blocks = `&sequence_list label=s val=2 default=3 &end ${edit} value=@s add=false &end ${edit} value=0.5 instance=2 &end`;
  expect((await elementsOf(genesisText(`${blocks} ${REST}`))).map(({ aw }) => aw)).toEqual([2, 3.5]);
});

test("field errors have the rms that was asked for, on the same steps", async () => {
  const [{ steps }] = await tracksOf(genesisText(`&lattice fielderror=0.01 orbiterror=t &end ${REST}`), LATTICE, {
    delz: 0.004,
  });
  const errors = steps.flatMap(({ undulator }) => (undulator ? undulator.aw - 1 : []));
  expect(errors).toHaveLength(500);
  expect(Math.abs(Math.hypot(...errors) / Math.sqrt(500) / 0.01 - 1)).toBeLessThan(3 / Math.sqrt(1000));
  expect(steps[2].angle[0]).toBeCloseTo((Math.SQRT2 * (errors[2] - errors[1])) / 1000, 12);
});

test("markers, zstop and &alter_setup choose the steps, the dumps and the names", async () => {
  const lattice = withLine("U, M, D, S, U", "M: MARKER = {dumpbeam = 1}; S: MARKER = {stop = 1};");
  const later = "&alter_setup &end &track zstop=0.3 field_dump_step=2 &end &alter_setup rootname=b &end &track &end";
  const tracks = await tracksOf(genesisText(`${REST} ${later}`), lattice);
  expect(
    tracks.map(({ root, count, beamDumps, fieldDumps }) => [root, count, [...beamDumps], [...fieldDumps]]),
  ).toEqual([
    ["run", 5, [4], []],
    ["run.Run2", 2, [], [0, 2]],
    ["b", 5, [4], []],
  ]);
});

test("overrides beat the deck, and are checked like it", async () => {
  const [track] = await tracksOf(genesisText(), LATTICE, { rootname: "x", "beam.current": 5 });
  expect([track.root, track.beam.peak.current]).toEqual(["x", 5]);
  await expect(readGenesis(genesisText(), LATTICE, { sed: 1 })).rejects.toThrow(/--set sed: .*"seed"/);
});
