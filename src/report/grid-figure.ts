/** Quantities on a grid, one to a row: its planes with one colour bar, or a curve. */

import { type Colour, type Figure, type Image, INK, type Line, type Mark, type Point, type Text } from "./figure.ts";
import {
  type ColourScale,
  colourScale,
  fraction,
  needsExponent,
  numberText,
  type Range,
  rangeOf,
  ticks,
} from "./scales.ts";
import type { GridAxis, Quantity, Section } from "./sections.ts";

interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

const MARGIN = { left: 110, top: 48, bottom: 62 };
const BAR = { gap: 28, width: 20, labels: 110 };
const CURVE = { width: 760, height: 260, colour: [44, 105, 176] } as const;
const TICK = 5;
/** A longer box is drawn out of proportion, or it would be a line. */
const MAX_ASPECT = 3;

function text(content: string, at: Point, anchor: Text["anchor"], size: number = 11): Text {
  return { kind: "text", text: content, at, anchor, size };
}

/** Through the middles of pixels, where a thin line is sharp. */
function rule(...points: Point[]): Line {
  const snapped = points.map(([x, y]): Point => [Math.floor(x) + 0.5, Math.floor(y) + 0.5]);
  return { kind: "line", points: snapped, colour: INK, width: 1 };
}

function frame({ left, top, width, height }: Box): Line {
  const [x0, x1, y0, y1] = [left - 1, left + width, top - 1, top + height];
  return rule([x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]);
}

function extentOf({ first, points, spacing }: GridAxis): Range {
  return [first - spacing / 2, first + (points - 0.5) * spacing];
}

function bottomAxis({ left, top, width, height }: Box, axis: GridAxis): Mark[] {
  const [y, range] = [top + height, extentOf(axis)];
  const marks = ticks(range, Math.max(2.5, width / 56)).flatMap((tick) => {
    const x = left - 0.5 + (width + 0.9) * fraction(tick.value, range);
    return [rule([x, y], [x, y + TICK]), text(tick.text, [x, y + 22], "middle")];
  });
  return [...marks, text(axis.name, [left + width / 2, y + 44], "middle", 14)];
}

function sideAxis({ left, top, width, height }: Box, range: Range, side: "left" | "right"): Mark[] {
  const [x, outwards] = side === "left" ? [left - 1, -1] : [left + width, 1];
  return ticks(range, Math.max(2.5, height / 36)).flatMap((tick) => {
    const y = top - 0.5 + (height + 0.9) * (1 - fraction(tick.value, range));
    const label = text(tick.text, [x + 10 * outwards, y + 5.5], side === "left" ? "end" : "start");
    return [rule([x, y], [x + TICK * outwards, y]), label];
  });
}

function title({ left, top, width }: Box, content: string): Text {
  return text(content, [left + width / 2, top - 14], "middle", 14);
}

/** `colourAt` counts y upwards. */
function image({ left, top, width, height }: Box, colourAt: (x: number, y: number) => Colour): Image {
  const pixels = new Uint8Array(3 * width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) pixels.set(colourAt(x, height - 1 - y), 3 * (y * width + x));
  }
  return { kind: "image", at: [left, top], width, height, pixels };
}

/** The points that one of `pixels` shows, with the end excluded. */
function pointsIn(pixel: number, pixels: number, points: number): Range {
  const from = Math.floor((pixel * points) / pixels);
  return [from, Math.max(from + 1, Math.floor(((pixel + 1) * points) / pixels))];
}

function planePanel(box: Box, name: string, { axes: [across, up], values, cut }: Section, scale: ColourScale): Mark[] {
  // A pixel of many points shows the largest, so that a point source never vanishes.
  const plane = image(box, (x, y) => {
    const [[i0, i1], [j0, j1]] = [pointsIn(x, box.width, across.points), pointsIn(y, box.height, up.points)];
    let largest = values[i0 * up.points + j0];
    for (let i = i0; i < i1; i++) {
      for (let at = i * up.points + j0; at < i * up.points + j1; at++) {
        if (Math.abs(values[at]) > Math.abs(largest)) largest = values[at];
      }
    }
    return scale.colourOf(largest);
  });
  const longest = Math.max(...ticks(extentOf(up), Math.max(2.5, box.height / 36)).map((tick) => tick.text.length));
  return [
    plane,
    frame(box),
    ...bottomAxis(box, across),
    ...sideAxis(box, extentOf(up), "left"),
    text(up.name, [box.left - 22 - 9 * longest, box.top + box.height / 2 + 5], "end", 14),
    title(box, cut ? `${name}, ${cut.name} = ${numberText(cut.at, 4, needsExponent(cut.at))}` : name),
  ];
}

function colourBar(box: Box, { range, colourOf }: ColourScale): Mark[] {
  const bar = image(box, (_, y) => {
    const part = (y + 0.5) / box.height;
    return colourOf((1 - part) * range[0] + part * range[1]);
  });
  return [bar, frame(box), ...sideAxis(box, range, "right")];
}

function planeRow({ name, sections }: Quantity, top: number): Figure {
  const side = sections.length === 1 ? 480 : 320;
  const scale = colourScale(rangeOf(sections.map(({ values }) => values)));
  const marks = sections.flatMap((section, column) => {
    const [across, up] = section.axes.map(({ points, spacing }) => points * spacing);
    const aspect = section.axes.some((axis) => axis.name === "φ") ? 1 : across / up;
    const [width, height] = [aspect, 1 / aspect].map((part) =>
      Math.round(side * Math.max(1 / MAX_ASPECT, Math.min(1, part))),
    );
    const left = MARGIN.left + column * (side + MARGIN.left) + ((side - width) >> 1);
    return planePanel({ left, top: top + ((side - height) >> 1), width, height }, name, section, scale);
  });
  const left = sections.length * (side + MARGIN.left) + BAR.gap;
  marks.push(...colourBar({ left, top, width: BAR.width, height: side }, scale));
  return { marks, width: left + BAR.width + BAR.labels, height: side };
}

function curveRow({ name, sections: [{ axes, values }] }: Quantity, top: number): Figure {
  const { width, height, colour } = CURVE;
  const box = { left: MARGIN.left, top, width, height };
  const [low, high] = rangeOf([values]);
  const room = high / 20 - low / 20;
  const range: Range = [Math.max(low - room, -Number.MAX_VALUE), Math.min(high + room, Number.MAX_VALUE)];
  const points = Array.from(
    values,
    (value, i): Point => [box.left + (width * (i + 0.5)) / values.length, top + height * (1 - fraction(value, range))],
  );
  const marks: Mark[] = [
    { kind: "line", points, colour, width: 2 },
    frame(box),
    ...bottomAxis(box, axes[0]),
    ...sideAxis(box, range, "left"),
    title(box, name),
  ];
  return { marks, width: MARGIN.left + width + 40, height };
}

export function gridFigure(quantities: readonly Quantity[]): Figure {
  const marks: Mark[] = [];
  let [width, height] = [0, 0];
  for (const quantity of quantities) {
    const row = (quantity.sections[0].axes.length === 1 ? curveRow : planeRow)(quantity, height + MARGIN.top);
    marks.push(...row.marks);
    width = Math.max(width, row.width);
    height += MARGIN.top + row.height + MARGIN.bottom;
  }
  return { width, height, marks };
}
