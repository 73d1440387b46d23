import { inflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { gridFigure } from "../../src/report/grid-figure.ts";
import { strokesOf } from "../../src/report/lettering.ts";
import { toPng } from "../../src/report/raster.ts";
import { colourScale } from "../../src/report/scales.ts";
import { midSections } from "../../src/report/sections.ts";
import { cut } from "../support/bricks.ts";

function figureOf(shape, values, spacing = 1, names = "xyz") {
  const axes = shape.map((points, axis) => ({ name: names[axis], points, spacing, first: spacing / 2 }));
  return gridFigure([
    {
      name: "potential",
      sections: midSections(axes, (box) =>
        cut(
          values,
          axes.map(({ points }) => points),
          box,
        ),
      ),
    },
  ]);
}

test("the scale is centred on 0 only where signs differ", () => {
  const { range, colourOf } = colourScale([-1, 4]);
  expect(range).toEqual([-4, 4]);
  expect(Math.min(...colourOf(0))).toBeGreaterThan(240);
  expect(colourScale([-4, -1]).range).toEqual([-4, -1]);
  expect(colourScale([-1e-17, 4]).range).toEqual([-1e-17, 4]);
});

test("one point of a fine grid shows in the PNG, with x to the right and y upwards", async () => {
  const figure = figureOf([1000, 1000], new Float64Array(1e6).fill(1, 999_999));
  const rows = inflateSync((await toPng(figure)).subarray(41, -16));
  const { at, width } = figure.marks.find((mark) => mark.kind === "image");
  const corner = at[1] * (3 * figure.width + 1) + 1 + 3 * (at[0] + width - 1);
  expect([...rows.subarray(corner, corner + 3)]).toEqual(colourScale([0, 1]).colourOf(1));
});

test("any finite values on any grid give marks that can be drawn", () => {
  const shapes = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 1, maxLength: 3 });
  const values = fc.float64Array({ minLength: 27, maxLength: 27, noNaN: true, noDefaultInfinity: true });
  const property = fc.property(shapes, values, fc.integer({ min: -50, max: 50 }), (shape, all, power) => {
    const some = all.subarray(-shape.reduce((a, b) => a * b));
    const { marks } = figureOf(shape, some, 10 ** power, power % 2 ? "xyz" : "rφz");
    const lines = marks.flatMap((mark) => (mark.kind === "text" ? strokesOf(mark) : mark));
    return lines.flatMap((line) => line.points ?? []).every((point) => point.every(Number.isFinite));
  });
  fc.assert(property, { seed: 4, numRuns: 40 });
});
