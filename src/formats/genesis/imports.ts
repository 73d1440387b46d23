/** The HDF5 files that `&importdistribution` and `&profile_file` name. */
import { ALIVE, type ParticleSet } from "../../beam/particle-set.ts";
import { SPECIES } from "../../beam/species.ts";
import { InputError, type Origin } from "../../errors.ts";
import { shapeText } from "../arrays.ts";
import type { InputFolder } from "../files.ts";
import { filled } from "../particles/format.ts";
import { readContents } from "./hdf5-parts.ts";

/** Electrons as elegant has them, all at z = 0 with the head at the least `t`. They share `charge`, in C. */
export function readDistribution(bytes: Uint8Array, file: string, charge: number): Promise<ParticleSet> {
  return readContents(bytes, file, "a distribution for &importdistribution", (contents) => {
    const t = contents.finite("t");
    const count = t.length;
    if (count === 0) contents.fail("holds no particles");
    const [x, xp, y, yp, p] = ["x", "xp", "y", "yp", "p"].map((name) => contents.finite(name, count));
    const still = p.findIndex((value) => value <= 0);
    if (still >= 0) contents.fail(`/p is βγ and must be positive, found ${p[still]} at index ${still}`);
    const pz = p.map((value, i) => value / Math.sqrt(1 + xp[i] ** 2 + yp[i] ** 2));
    const [px, py] = [xp, yp].map((slopes) => slopes.map((slope, i) => slope * pz[i]));
    return {
      ...{ species: SPECIES.electron, x, px, y, py, z: filled(count, 0), pz, t },
      weight: filled(count, Math.abs(charge) / count),
      status: new Int32Array(count).fill(ALIVE),
    };
  });
}

/** `name` is `FILE/GROUP/DATASET`. The file may lie in another folder if its name ends in .h5 or .hdf5. */
export async function readProfileData(folder: InputFolder, name: string, origin?: Origin): Promise<Float64Array> {
  const match = /^(.+?\.(?:h5|hdf5?))\/+(.+)$/i.exec(name) ?? /^([^/]+)\/+(.+)$/.exec(name);
  if (!match)
    throw new InputError(`expected a file and a dataset in it, such as beam.h5/current, found "${name}"`, origin);
  const [, file, path] = match;
  return await readContents(folder.read(file), folder.label(file), "the file of this profile", (contents) => {
    const { shape } = contents.array(path);
    if (shape.includes(0) || shape.filter((length) => length > 1).length > 1)
      contents.fail(`/${path} must be a list of numbers, but its shape is ${shapeText(shape)}`);
    return contents.finite(path);
  });
}
