/** What a file is, by its name and its text. The readers have the last word. */
import { isGenesisText } from "../../formats/genesis/blocks.ts";
import type { Inspection } from "./protocol.ts";

/** No study or deck needs more to be known. */
const HEAD_BYTES = 1 << 18;
/** Results, and files that may quote a deck. */
const NO_DECK = /(^|\/)fort\.|\.(h5|md|rst|py|ipynb|m|sh|html|log|out|bak|png|pdf)$|~$/i;

/** Without its zero bytes, UTF-16 shows its text too. */
export function headOf(bytes: Uint8Array = new Uint8Array()): string {
  return Array.from(bytes.subarray(0, HEAD_BYTES), (byte) => (byte ? String.fromCharCode(byte) : "")).join("");
}

export function kindOf(name: string, bytes?: Uint8Array): Inspection["kind"] {
  if (/\.(ya?ml|json)$/i.test(name)) return "study";
  if (NO_DECK.test(name)) return "particles";
  if (isGenesisText(headOf(bytes))) return "genesis";
  return /\.in$|(^|\/)impact-?t[^/]*\.(in\.)?txt$/i.test(name) ? "impact-t" : "particles";
}
