/** The system gives memory page by page, at the first write. Threads can share that wait. */

export const TOUCHED_PER_TASK: i32 = 65536;
const PAGE: usize = 4096;

/** Writes to a part of each of `count` arrays of so many doubles, and changes nothing: others may be filling them. */
export function touchPages(task: i32, _thread: i32, arrays: usize, count: i32, length: i32): void {
  const begin = <usize>task * <usize>TOUCHED_PER_TASK;
  const end = min(begin + <usize>TOUCHED_PER_TASK, (<usize>length) << 3);
  for (let index = 0; index < count; index++) {
    const array = load<usize>(arrays + ((<usize>index) << 2));
    for (let at = begin; at < end; at += PAGE) atomic.add<i64>(array + at, 0);
  }
}
