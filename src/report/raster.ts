/** A figure in pixels. */
import type { Bitmap, Figure, Image, Line } from "./figure.ts";
import { strokesOf } from "./lettering.ts";
import { encodePng } from "./png.ts";

/** A pixel is covered by its distance from the nearest segment, which smooths edges and rounds joints. */
function drawLine({ width, height, pixels }: Bitmap, line: Line): void {
  const reach = line.width / 2 + 0.5;
  const cover = new Map<number, number>();
  for (const [i, [x1, y1]] of line.points.entries()) {
    const [x0, y0] = line.points[Math.max(0, i - 1)];
    const [dx, dy] = [x1 - x0, y1 - y0];
    const [left, top] = [Math.min(x0, x1), Math.min(y0, y1)].map((low) => Math.max(0, Math.floor(low - reach)));
    for (let y = top; y < Math.min(height, Math.max(y0, y1) + reach); y++) {
      for (let x = left; x < Math.min(width, Math.max(x0, x1) + reach); x++) {
        const [px, py] = [x + 0.5 - x0, y + 0.5 - y0];
        const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
        const part = Math.min(1, reach - Math.hypot(px - along * dx, py - along * dy));
        if (part > (cover.get(y * width + x) ?? 0)) cover.set(y * width + x, part);
      }
    }
  }
  for (const [at, part] of cover) {
    for (let c = 0; c < 3; c++) pixels[3 * at + c] += Math.round(part * (line.colour[c] - pixels[3 * at + c]));
  }
}

function drawImage(canvas: Bitmap, { at: [left, top], width, height, pixels }: Image): void {
  for (let y = 0; y < height; y++)
    canvas.pixels.set(pixels.subarray(3 * width * y, 3 * width * (y + 1)), 3 * ((top + y) * canvas.width + left));
}

export function toPng({ width, height, marks }: Figure): Promise<Uint8Array> {
  const canvas = { width, height, pixels: new Uint8Array(3 * width * height).fill(255) };
  for (const mark of marks) {
    if (mark.kind === "image") drawImage(canvas, mark);
    else for (const line of mark.kind === "text" ? strokesOf(mark) : [mark]) drawLine(canvas, line);
  }
  return encodePng(canvas);
}
