/** Text and shapes as markup that is both HTML and XML. */

/** XML has no way to write most control characters, and one of them would spoil a saved plot. */
export function escaped(text: string): string {
  return text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[^\P{Cc}\n\t]|[\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}

export function pixels(length: number): number {
  return Math.round(10 * length) / 10;
}

export function shortened(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

/** An estimate, in pixels, since the reader's browser picks the font. */
export function textWidth(text: string, size: number): number {
  return 0.6 * size * text.length;
}

export function label(text: string, x: number, y: number, attributes: string = ""): string {
  return `<text x="${pixels(x)}" y="${pixels(y)}"${attributes && ` ${attributes}`}>${escaped(text)}</text>`;
}

export function box(x: number, y: number, width: number, height: number, attributes: string): string {
  return `<rect x="${pixels(x)}" y="${pixels(y)}" width="${pixels(width)}" height="${pixels(height)}" ${attributes}/>`;
}
