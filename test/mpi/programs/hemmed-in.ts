import koffi from "koffi";
import { world } from "../../../src/compute/mpi/world.ts";

const libc = koffi.load("libc.so.6");
const map = libc.func("intptr_t mmap(intptr_t, size_t, int, int, int, long)");
const growHeap = libc.func("intptr_t sbrk(intptr_t)");
const PRIVATE_ANONYMOUS_UNLESS_TAKEN = 0x100022;

// Now and then V8 puts its code right at the end of the C heap, which then cannot grow. A page is put there instead.
const end = growHeap(0);
map(end, 4096, 0, PRIVATE_ANONYMOUS_UNLESS_TAKEN, -1, 0);
const all = await world();
const cutOff = all.collect(end - growHeap(0));
if (all.rank === 0) console.log(JSON.stringify(cutOff));
