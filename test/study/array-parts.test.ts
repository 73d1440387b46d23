import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { readArray } from "../../src/study/files/array-files.ts";
import { openArray } from "../../src/study/files/array-parts.ts";
import { cut, randomTiling } from "../support/bricks.ts";

const FOLDER = "test/fixtures/arrays";
const names = [
  ...readdirSync(FOLDER).filter((name) => name.endsWith(".npy")),
  "single.h5",
  "several.h5:/packed",
  "several.h5:/big",
  "several.h5",
];

test.each(names)("%s reads in bricks as it does whole, or is refused alike", async (name) => {
  const [whole, parts] = await Promise.allSettled([readArray(`${FOLDER}/${name}`), openArray(`${FOLDER}/${name}`)]);
  expect(parts.reason?.message).toBe(whole.reason?.message);
  if (!whole.value?.shape.length) return;
  const { shape, values } = whole.value;
  for (const brick of [1, 2, 3].flatMap((seed) => randomTiling(shape, 2 * seed - 1, seed)))
    expect(parts.value.read(brick)).toEqual(cut(values, shape, brick));
});
