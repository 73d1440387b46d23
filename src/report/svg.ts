/** A figure as SVG, with real text and its images embedded. */
import { type Figure, INK, type Mark } from "./figure.ts";
import { encodePng } from "./png.ts";

/** The size of a font over the height of its digits. */
const FONT_SCALE = 1.4;

async function element(mark: Mark): Promise<string> {
  if (mark.kind === "line") {
    const points = mark.points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
    return `<polyline points="${points}" fill="none" stroke="rgb(${mark.colour})" stroke-width="${mark.width}"/>`;
  }
  const place = `x="${mark.at[0].toFixed(1)}" y="${mark.at[1].toFixed(1)}"`;
  if (mark.kind === "text") {
    const text = mark.text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    return `<text ${place} text-anchor="${mark.anchor}" font-size="${Math.round(FONT_SCALE * mark.size)}">${text}</text>`;
  }
  const data = btoa(Array.from(await encodePng(mark), (byte) => String.fromCharCode(byte)).join(""));
  return `<image ${place} width="${mark.width}" height="${mark.height}" href="data:image/png;base64,${data}"/>`;
}

export async function toSvg({ width, height, marks }: Figure): Promise<Uint8Array> {
  const size = `width="${width}" height="${height}"`;
  const lines = [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${width} ${height}" font-family="sans-serif" fill="rgb(${INK})">`,
    `<rect ${size} fill="white"/>`,
    ...(await Promise.all(marks.map(element))),
    "</svg>\n",
  ];
  return new TextEncoder().encode(lines.join("\n"));
}
