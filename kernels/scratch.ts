/** Work space with one slice per thread. */
@unmanaged
export class Scratch {
  base: usize;
  stride: i32;
}

// @inline
export function workspace(scratch: Scratch, thread: i32): usize {
  return scratch.base + <usize>thread * <usize>scratch.stride;
}
