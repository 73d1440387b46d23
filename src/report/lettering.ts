/** Text as pen strokes, so that a picture needs no font file. It has the characters that the figures use. */
import { INK, type Line, type Point, type Text } from "./figure.ts";

/** A digit is this high, with y upwards from the baseline. Small letters reach 7. */
const HEIGHT = 10;
const GAP = 2.4;

function path(...xy: number[]): Point[] {
  return Array.from({ length: xy.length / 2 }, (_, i) => [xy[2 * i], xy[2 * i + 1]]);
}

/** Of an ellipse, between angles in degrees. */
function arc(x: number, y: number, rx: number, ry: number, from: number = 0, to: number = 360): Point[] {
  return Array.from({ length: 21 }, (_, i) => {
    const angle = ((from + ((to - from) * i) / 20) * Math.PI) / 180;
    return [x + rx * Math.cos(angle), y + ry * Math.sin(angle)];
  });
}

const BOWL: Point[] = arc(2.8, 3.5, 2.8, 3.5);

const GLYPHS: Readonly<Record<string, readonly Point[][]>> = {
  0: [arc(2.8, 5, 2.8, 5)],
  1: [path(0.5, 8, 3, 10, 3, 0), path(0.4, 0, 5.6, 0)],
  2: [[...arc(2.8, 7.3, 2.7, 2.7, 160, -35), ...path(0, 0, 5.6, 0)]],
  3: [arc(2.7, 7.6, 2.5, 2.4, 150, -95), arc(2.7, 2.6, 2.9, 2.6, 95, -155)],
  4: [path(4.4, 0, 4.4, 10, 0, 2.8, 6, 2.8)],
  5: [[...path(5.1, 10, 0.9, 10), ...arc(2.6, 3.2, 3, 3.2, 135, -145)]],
  6: [arc(2.8, 3.1, 2.8, 3.1), arc(3.8, 3.6, 3.8, 6.4, 75, 185)],
  7: [path(0, 10, 5.6, 10, 1.8, 0)],
  8: [arc(2.8, 7.7, 2.4, 2.3), arc(2.8, 2.7, 2.8, 2.7)],
  9: [arc(2.8, 6.9, 2.8, 3.1), arc(1.8, 6.4, 3.8, 6.4, 5, -105)],
  ".": [arc(0.5, 0.3, 0.3, 0.3)],
  ",": [path(1, 0.8, 0, -1.8)],
  "-": [path(0, 4.3, 4.6, 4.3)],
  "+": [path(0, 4.3, 6, 4.3), path(3, 1.3, 3, 7.3)],
  "=": [path(0, 2.8, 6, 2.8), path(0, 5.8, 6, 5.8)],
  " ": [],
  a: [BOWL, path(5.6, 7, 5.6, 0)],
  c: [arc(3, 3.5, 3, 3.5, 45, 315)],
  e: [[...path(0, 3.7), ...arc(2.8, 3.5, 2.8, 3.5, 3, 320)]],
  i: [path(0.3, 0, 0.3, 7), arc(0.3, 9.7, 0.2, 0.2)],
  l: [path(0.3, 0, 0.3, 10.4)],
  n: [path(0, 0, 0, 7), [...arc(2.6, 4.4, 2.6, 2.6, 180, 0), ...path(5.2, 0)]],
  o: [BOWL],
  p: [BOWL, path(0, 7, 0, -3)],
  r: [path(0, 0, 0, 7), arc(2.8, 4, 2.8, 3, 180, 75)],
  s: [[...arc(2.4, 5.25, 2.3, 1.75, 30, 270), ...arc(2.4, 1.75, 2.4, 1.75, 90, -155)]],
  t: [[...path(1.3, 9.3), ...arc(3, 1.7, 1.7, 1.7, 180, 295)], path(0, 7, 3.7, 7)],
  u: [path(5.2, 0, 5.2, 7), [...path(0, 7), ...arc(2.6, 2.6, 2.6, 2.6, 180, 360)]],
  x: [path(0, 0, 5.4, 7), path(0, 7, 5.4, 0)],
  y: [path(0, 7, 2.8, 0), path(5.6, 7, 1.7, -2.7, 0.4, -3)],
  z: [path(0.2, 7, 5, 7, 0, 0, 5.2, 0)],
  φ: [[...arc(3.4, 3.6, 3.4, 3.6, 120, 360), ...arc(5.1, 4.4, 1.7, 2.6, 0, 180), ...path(3.4, -3)]],
};

export function strokesOf({ text, at, anchor, size }: Text): Line[] {
  const strokes: Point[][] = [];
  let pen = 0;
  for (const character of text) {
    const glyph = GLYPHS[character];
    if (!glyph) throw new RangeError(`the lettering has no "${character}"`);
    for (const stroke of glyph) strokes.push(stroke.map(([x, y]) => [pen + x, y]));
    pen += GAP + (glyph.length === 0 ? 2 : Math.max(...glyph.flat().map(([x]) => x)));
  }
  const scale = size / HEIGHT;
  const left = at[0] - { start: 0, middle: 0.5, end: 1 }[anchor] * (pen - GAP) * scale;
  return strokes.map((stroke) => ({
    kind: "line",
    points: stroke.map(([x, y]) => [left + x * scale, at[1] - y * scale]),
    colour: INK,
    width: 1.25 * scale,
  }));
}
