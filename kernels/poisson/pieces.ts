/** Puts a plane together from the messages of several ranks, and takes it apart into them. */

/** One rank's part of every plane: rows that follow each other in its message. */
@unmanaged
export class Piece {
  values: usize;
  planeStride: i32;
  rows: i32;
  /** A multiple of 16. */
  rowBytes: i32;
  /** Of its first row in the whole plane. */
  offset: i32;
  next: usize;
}

/** `memory.copy` goes word by word in shared memory. */
// @inline
function copy(from: usize, to: usize, bytes: usize): void {
  const end = from + bytes;
  for (; from + 64 <= end; from += 64, to += 64) {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
    v128.store(to, v128.load(from, 32), 32);
    v128.store(to, v128.load(from, 48), 48);
  }
  for (; from < end; from += 16, to += 16) v128.store(to, v128.load(from));
}

function move(list: usize, index: i32, plane: usize, rowStride: i32, inwards: bool): void {
  while (list) {
    const piece = changetype<Piece>(list);
    const bytes = <usize>piece.rowBytes;
    let part = piece.values + <usize>index * <usize>piece.planeStride;
    let whole = plane + <usize>piece.offset;
    for (let row = 0; row < piece.rows; row++, part += bytes, whole += <usize>rowStride) {
      copy(inwards ? part : whole, inwards ? whole : part, bytes);
    }
    list = piece.next;
  }
}

export function gatherPieces(list: usize, index: i32, plane: usize, rowStride: i32): void {
  move(list, index, plane, rowStride, true);
}

export function scatterPieces(list: usize, index: i32, plane: usize, rowStride: i32): void {
  move(list, index, plane, rowStride, false);
}
