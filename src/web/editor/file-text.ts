/** A file of the workspace as text to edit, and back. */
import { InputError } from "../../errors.ts";
import { decodeText } from "../../formats/text/decode.ts";

const MOST_BYTES: number = 4 << 20;

function sizeText(bytes: number): string {
  if (bytes < 1000) return `${bytes} bytes`;
  return bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** Nothing for a file that is binary or too large. */
export function textOf(bytes: Uint8Array | undefined): string | undefined {
  if (!bytes || bytes.length > MOST_BYTES) return undefined;
  try {
    return decodeText(bytes, "");
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Of a file that has no text. */
export function describeFile(bytes: Uint8Array): string {
  const size = sizeText(bytes.length);
  if (String.fromCharCode(...bytes.subarray(1, 4)) === "HDF") return `An HDF5 file of ${size}.`;
  return bytes.length > MOST_BYTES ? `At ${size}, this file is too large to edit here.` : `A binary file of ${size}.`;
}

/** UTF-8, with the line ends that the file had. The text that it had gives the bytes that it had. */
export function bytesOf(text: string, before: Uint8Array): Uint8Array {
  if (text === textOf(before)) return before;
  return new TextEncoder().encode(before.includes(13) ? text.replaceAll("\n", "\r\n") : text);
}

/** The one replacement that turns a text into another. */
export function changeBetween(before: string, after: string): { from: number; to: number; insert: string } {
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head++;
  while (head + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { from: head, to: before.length - tail, insert: after.slice(head, after.length - tail) };
}
