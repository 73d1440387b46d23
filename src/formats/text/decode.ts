/** Bytes to text, for every format whose content is ASCII but for its comments. */
import { InputError } from "../../errors.ts";

/** The longest string that JavaScript engines hold. */
const MAX_TEXT_BYTES = 2 ** 29 - 24;

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, ASCII in UTF-16 shows as a zero in every other byte.
  const start = bytes.subarray(0, 64);
  const zeros = (parity: number): number => start.filter((byte, i) => i % 2 === parity && byte === 0).length;
  if (zeros(1) > start.length / 4 && zeros(0) === 0) return "utf-16le";
  return zeros(0) > start.length / 4 && zeros(1) === 0 ? "utf-16be" : "utf-8";
}

/**
 * Reads UTF-8, UTF-16 and single-byte code pages, with or without a byte-order mark. Line ends become `\n`, and the
 * minus signs and blanks of word processors become plain ones.
 */
export function decodeText(bytes: Uint8Array, file: string): string {
  if (bytes.length > MAX_TEXT_BYTES) throw new InputError("text files are limited to 512 MiB", { file });
  const encoding = encodingOf(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: encoding === "utf-8" }).decode(bytes);
  } catch {
    text = new TextDecoder("latin1").decode(bytes).replace(/^ï»¿/, "");
  }
  if (text.includes("\r")) text = text.replace(/\r*\n|\r/g, "\n");
  const zero = text.indexOf("\0");
  if (zero >= 0) {
    const line = text.slice(0, zero).split("\n").length;
    throw new InputError("found a zero byte: this is not a text file, or it is damaged", { file, line });
  }
  // A final Ctrl-Z is the end-of-file mark of DOS.
  if (text.endsWith("\x1a")) text = text.slice(0, -1);
  return text.replace(/[\u00a0\u2007\u2009\u200b\u202f\ufeff]/g, " ").replaceAll("\u2212", "-");
}
