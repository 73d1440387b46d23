import { expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { readBeamDump, readFieldDump, writeBeamDump, writeFieldDump } from "../../src/formats/genesis/dumps.ts";
import { readDistribution, readProfileData } from "../../src/formats/genesis/imports.ts";
import { hdf5File } from "../../src/formats/hdf5/writer.ts";

const joined = (pieces) => Buffer.concat(Array.from(pieces, (piece) => piece.slice()));
const ramp = (length, start) => Float64Array.from({ length }, (_, i) => start + i / 8);
const plain = (lists) =>
  Object.fromEntries(Object.entries(lists).map(([name, list]) => [name, { data: Float64Array.from(list) }]));

const window = { slices: 3, start: 1e-6, spacing: 4e-8, timeDependent: true };
const field = {
  window,
  wavelength: 1e-8,
  points: 3,
  gridSpacing: 1e-4,
  slice: (i) => ({ re: ramp(9, i), im: ramp(9, -i) }),
};
const beam = {
  ...{ window, beamlet: 2, first: Int32Array.of(0, 4, 4, 6), weight: Float64Array.of(1, 1, 3, 3, 5, 5) },
  ...{ gamma: ramp(6, 1000), theta: ramp(6, -9), x: ramp(6, 1), px: ramp(6, 2), y: ramp(6, 3), py: ramp(6, 4) },
};
const beamFile = (changes = {}, stride = 1) =>
  joined(writeBeamDump({ beam: { ...beam, ...changes }, wavelength: 1e-8 }, stride));

test("a field dump reads back", async () => {
  const read = await readFieldDump(joined(writeFieldDump(field)), "a.fld.h5");
  expect({ ...read, slice: [0, 1, 2].map(read.slice) }).toEqual({ ...field, slice: [0, 1, 2].map(field.slice) });
});

test("a particle dump reads back, with an empty slice and unequal weights", async () => {
  expect(await readBeamDump(beamFile(), "a.par.h5")).toEqual({ beam, wavelength: 1e-8 });
});

test("a stride thins the particles and keeps the current", async () => {
  const thin = (await readBeamDump(beamFile({}, 2), "a.par.h5")).beam;
  expect([[...thin.x], [...thin.weight], thin.beamlet]).toEqual([[1, 1.25, 1.5], [2, 6, 10], 1]);
});

test.each([
  ["is empty", readBeamDump, () => new Uint8Array(0)],
  ["is not HDF5", readBeamDump, () => Buffer.from("&setup")],
  ["cannot be read as HDF5: truncated", readBeamDump, () => beamFile().subarray(0, 3000)],
  ["has no dataset /gridpoints, which a field dump must have", readFieldDump, beamFile],
  ["holds only projections", readFieldDump, () => joined(writeFieldDump(field, true))],
  ["/slice000001/x has a value that is not finite", readBeamDump, () => beamFile({ x: ramp(6, Number.NaN) })],
  ["/slice000001/gamma has a value that is not above 1", readBeamDump, () => beamFile({ gamma: ramp(6, 0) })],
])("a dump is refused: %s", async (message, read, bytes) => {
  await expect(read(bytes(), "a.h5")).rejects.toThrow(`a.h5: ${message}`);
});

test("a distribution has slopes and βγ", async () => {
  const columns = { x: [1, 2], y: [3, 4], xp: [0, 0.75], yp: [0, 0], t: [5, 6], p: [100, 100] };
  const file = (changes) => joined(hdf5File({ members: plain({ ...columns, ...changes }) }));
  const { px, pz, weight } = await readDistribution(file({}), "d.h5", 1e-9);
  expect([...px, ...pz, ...weight]).toEqual([0, 60, 100, 80, 5e-10, 5e-10]);
  await expect(readDistribution(file({ y: [1] }), "d.h5", 1)).rejects.toThrow(
    "/y must hold 2 values, but its shape is (1,)",
  );
});

test("a profile's dataset is named by file and path", async () => {
  const bytes = joined(hdf5File({ members: { beam: { members: plain({ current: [1, 2] }) } } }));
  const folder = { read: () => bytes, label: (name) => name };
  for (const name of ["in/p.h5/beam/current", "table/beam/current"])
    expect([...(await readProfileData(folder, name))]).toEqual([1, 2]);
  await expect(readProfileData(folder, "in/p.h5/beam/s")).rejects.toThrow("in/p.h5: has no dataset /beam/s");
  await expect(readProfileData(folder, "p.h5")).rejects.toThrow(InputError);
});
