/** Bytes to text, for every format whose content is ASCII but for its comments. */
import { InputError } from "../../errors.ts";

/** The longest string that JavaScript engines hold. */
const MAX_TEXT_BYTES = 2 ** 29 - 24;

const [NEWLINE, RETURN, CTRL_Z] = [10, 13, 26];

function checkSize(bytes: Uint8Array, file: string): void {
  if (bytes.length > MAX_TEXT_BYTES) throw new InputError("text files are limited to 512 MiB", { file });
}

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, ASCII in UTF-16 shows as a zero in every other byte.
  const start = bytes.subarray(0, 64);
  const zeros = (parity: number): number => start.filter((byte, i) => i % 2 === parity && byte === 0).length;
  if (zeros(1) > start.length / 4 && zeros(0) === 0) return "utf-16le";
  return zeros(0) > start.length / 4 && zeros(1) === 0 ? "utf-16be" : "utf-8";
}

/** Reads UTF-8, UTF-16 and single-byte code pages, with or without a byte-order mark. Line ends become `\n`. */
export function decodeVerbatim(bytes: Uint8Array, file: string): string {
  checkSize(bytes, file);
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
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}

/** The same, and the minus signs and blanks of word processors become plain ones. */
export function decodeText(bytes: Uint8Array, file: string): string {
  return decodeVerbatim(bytes, file)
    .replace(/[\u00a0\u2007\u2009\u200b\u202f\ufeff]/g, " ")
    .replaceAll("\u2212", "-");
}

/** Tests four bytes at a time. A zero borrows, which sets its top bit. */
function areAscii(words: Int32Array): boolean {
  for (let i = 0; i < words.length; i++) if ((words[i] | (words[i] - 0x01010101)) & 0x80808080) return false;
  return true;
}

/** Whether all bytes are from 1 to 127. False for those that do not start on a word, which are then decoded. */
function isAscii(bytes: Uint8Array): boolean {
  if (bytes.byteOffset % 4 !== 0) return false;
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  return areAscii(words) && bytes.subarray(words.byteLength).every((byte) => byte > 0 && byte < 128);
}

function withPlainLineEnds(bytes: Uint8Array): Uint8Array {
  if (!bytes.includes(RETURN)) return bytes;
  const plain = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; ) {
    const found = bytes.indexOf(RETURN, at);
    const end = found < 0 ? bytes.length : found;
    plain.set(bytes.subarray(at, end), length);
    length += end - at;
    for (at = end; bytes[at] === RETURN; ) at++;
    if (bytes[at] === NEWLINE) continue;
    plain.fill(NEWLINE, length, length + at - end);
    length += at - end;
  }
  return plain.subarray(0, length);
}

/** The text of `decodeText` as UTF-8. ASCII is not decoded at all, which for a long table costs as much as its numbers. */
export function plainText(bytes: Uint8Array, file: string): Uint8Array {
  checkSize(bytes, file);
  if (isAscii(bytes) && bytes.at(-1) !== CTRL_Z) return withPlainLineEnds(bytes);
  return new TextEncoder().encode(decodeText(bytes, file));
}

/** Enough of a `plainText` to hold any header. */
export function startOf(text: Uint8Array): string {
  return new TextDecoder().decode(text.subarray(0, 2 ** 20));
}
