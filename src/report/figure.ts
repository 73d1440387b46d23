/** A figure as plain marks, which any file format can draw. Lengths are in pixels, with y downwards. */

export type Colour = readonly [red: number, green: number, blue: number];
export type Point = readonly [x: number, y: number];

export interface Bitmap {
  readonly width: number;
  readonly height: number;
  /** Three bytes a pixel, in rows from the top. */
  readonly pixels: Uint8Array;
}

export interface Line {
  readonly kind: "line";
  readonly points: readonly Point[];
  readonly colour: Colour;
  readonly width: number;
}

export interface Text {
  readonly kind: "text";
  readonly text: string;
  /** On the baseline. */
  readonly at: Point;
  readonly anchor: "start" | "middle" | "end";
  /** The height of a digit. */
  readonly size: number;
}

export interface Image extends Bitmap {
  readonly kind: "image";
  /** The top left corner, in whole pixels. */
  readonly at: Point;
}

export type Mark = Line | Text | Image;

export interface Figure {
  readonly width: number;
  readonly height: number;
  readonly marks: readonly Mark[];
}

export const INK: Colour = [30, 30, 30];
