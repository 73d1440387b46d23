/**
 * The system's MPI library, called through koffi. It has one of two binary interfaces. In Open MPI's a handle is the
 * address of a symbol. In MPICH's, which Intel MPI, MVAPICH and Cray MPI share, it is a fixed integer.
 */
import { createRequire } from "node:module";
import { attempt, RunError } from "../../errors.ts";
import type { Launch } from "./launcher.ts";

export type Handle = number | bigint;
export type Argument = Handle | ArrayBufferView | null;

/** The arguments of each function: `h` is a handle, `p` a pointer and `i` an integer. */
const COLLECTIVES = {
  Allgatherv: "pihppphh",
  Allreduce: "ppihhh",
  Alltoallv: "ppphppphh",
  Barrier: "h",
  Bcast: "pihih",
  Reduce_scatter: "ppphhh",
} as const;
const OTHERS = {
  Abort: "hi",
  Comm_free: "p",
  Comm_rank: "hp",
  Comm_size: "hp",
  Comm_split: "hiip",
  Comm_split_type: "hiihp",
  Finalize: "",
  Init_thread: "ppip",
  Irecv: "pihiihp",
  Isend: "pihiihp",
  Test: "ppp",
  Wait: "pp",
} as const;

export type Collective = keyof typeof COLLECTIVES;

/** Open MPI's symbol, and MPICH's number. */
const HANDLES = {
  world: ["ompi_mpi_comm_world", 0x44000000],
  double: ["ompi_mpi_double", 0x4c00080b],
  int: ["ompi_mpi_int", 0x4c000405],
  byte: ["ompi_mpi_byte", 0x4c00010d],
  sum: ["ompi_mpi_op_sum", 0x58000003],
  max: ["ompi_mpi_op_max", 0x58000001],
  noInfo: ["ompi_mpi_info_null", 0x1c000000],
} as const;

const NAMES: Record<Launch["family"], readonly string[]> = {
  openmpi: ["libmpi.so.40", "libmpi.40.dylib"],
  mpich: ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpi.12.dylib"],
};

type Call = (...values: Argument[]) => number;

/** The little of koffi that is used. It is optional, so its own types may be absent. */
interface Koffi {
  load(name: string, options: { global: boolean }): SharedObject;
}

interface SharedObject {
  func(name: string, result: string, parameters: string[]): Call;
  symbol(name: string, type: string): bigint;
}

export interface Library {
  readonly name: string;
  readonly handles: Readonly<Record<keyof typeof HANDLES, Handle>>;
  readonly inPlace: bigint;
  /** MPI_COMM_TYPE_SHARED */
  readonly sameHost: number;
  /** An error inside MPI ends the job, so no status needs a look. */
  readonly call: Readonly<Record<Collective | keyof typeof OTHERS, Call>>;
  /** The forms that return at once, with a request as one more argument. */
  readonly start: Readonly<Record<Collective, Call>>;
  /** Reads the handle that a function wrote. */
  handleIn(slot: BigInt64Array): Handle;
}

function mapValues<Key extends string, From, To>(
  record: Readonly<Record<Key, From>>,
  map: (value: From, key: Key) => To,
): Record<Key, To> {
  const entries = Object.entries(record) as [Key, From][];
  return Object.fromEntries(entries.map(([key, value]) => [key, map(value, key)])) as Record<Key, To>;
}

function bind(name: string, object: SharedObject): Library {
  const open = attempt(() => object.symbol(HANDLES.world[0], "void *")) !== undefined;
  const types: Record<string, string> = { h: open ? "intptr_t" : "int", p: "void *", i: "int" };
  const declare = (signature: string, stem: string): Call =>
    object.func(
      `MPI_${stem}`,
      "int",
      [...signature].map((letter) => types[letter]),
    );
  return {
    name,
    handles: mapValues<keyof typeof HANDLES, readonly [string, number], Handle>(HANDLES, ([symbol, number]) =>
      open ? object.symbol(symbol, "void *") : number,
    ),
    inPlace: open ? 1n : -1n,
    sameHost: open ? 0 : 1,
    call: mapValues<keyof Library["call"], string, Call>({ ...COLLECTIVES, ...OTHERS }, declare),
    start: mapValues(COLLECTIVES, (signature, stem) => declare(`${signature}p`, `I${stem.toLowerCase()}`)),
    handleIn: (slot) => (open ? slot[0] : Number(BigInt.asIntN(32, slot[0]))),
  };
}

/** `chosen` is the user's library. Otherwise the launcher's own family is tried first. */
export function loadLibrary({ launcher, family }: Launch, chosen: string | undefined): Library {
  const refuse = (problem: string): never => {
    throw new RunError(`started by ${launcher} as one of several ranks, but ${problem}`);
  };
  const koffi =
    attempt<Koffi>(() => createRequire(import.meta.url)("koffi")) ??
    refuse("the optional package koffi, which calls MPI, is missing. Install Beamlet again with its optional packages");
  const names = chosen ? [chosen] : [...new Set([...NAMES[family], "libmpi.so", ...Object.values(NAMES).flat()])];
  let cause = "";
  for (const name of names) {
    try {
      // Open MPI's plug-ins look for its symbols among the global ones.
      return bind(name, koffi.load(name, { global: true }));
    } catch (error) {
      cause = (error as Error).message;
    }
  }
  return refuse(
    chosen
      ? `BEAMLET_MPI_LIBRARY=${chosen} cannot be loaded as an MPI library: ${cause}`
      : `no MPI library can be loaded (tried ${names.join(", ")}). Load your MPI module, or set BEAMLET_MPI_LIBRARY to the library's path`,
  );
}
