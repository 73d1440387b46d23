/** Space charge from any solver for point charges. Each bunch is a source of its own, so that it has its own rest frame. */
import type { Bunch } from "../beam/bunch.ts";
import { placesTaken } from "../beam/order.ts";
import { Route } from "../beam/route.ts";
import type { Engine } from "../compute/engine.ts";
import { PARTICLE_SOURCE } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import type { Field } from "../elements/field.ts";
import { sumsAcross } from "./n-body/across.ts";
import { type Charges, type FieldSolver, type Fields, type Vectors, vectorsOf, zeroFields } from "./n-body/charges.ts";
import { addImages } from "./n-body/images.ts";
import { solverOf } from "./n-body/models.ts";
import { sampledError } from "./n-body/sampled-error.ts";
import { type SolverSettings, uses } from "./n-body/settings.ts";
import type { BeamState, SelfField } from "./self-field.ts";

export function chargesOf({ particles: { x, y, z, px, py, pz, charge } }: Bunch): Charges {
  return { position: [x, y, z], charge, momentum: [px, py, pz] };
}

function exposed({ particles: { z } }: Bunch, shieldedUntil: number): Int32Array {
  const indices = new Int32Array(z.length);
  let count = 0;
  for (let i = 0; i < z.length; i++) if (z[i] > shieldedUntil) indices[count++] = i;
  return indices.subarray(0, count);
}

/** The particles of one bunch that take part, as the solver gets them. */
interface Choice {
  /** How many the solver gets on this rank. */
  readonly count: number;
  /** Copies a column of the bunch for the solver. */
  read(name: keyof Bunch["particles"], to: Float64Array): void;
  /** Copies the solver's values to the indices that the particles have in the bunch. */
  write(from: Float64Array, to: Float64Array): void;
}

/** With `edges`, in the order of all bunches' places, where those of this one start at `edges[b]`. */
function choiceOf(bunch: Bunch, shieldedUntil: number, b: number, edges?: readonly number[]): Choice {
  const indices = exposed(bunch, shieldedUntil);
  const column = (
    name: keyof Bunch["particles"],
    to: Float64Array = new Float64Array(indices.length),
  ): Float64Array => {
    const from = bunch.particles[name];
    for (let k = 0; k < indices.length; k++) to[k] = from[indices[k]];
    return to;
  };
  const keys = edges && column("place").map((place) => edges[b] + place);
  const route = keys && new Route(bunch.communicator, keys, edges?.at(-1));
  return {
    count: route?.count ?? indices.length,
    read: (name, to) => (route ? to.set(route.forward(column(name))) : column(name, to)),
    write(from: Float64Array, to: Float64Array): void {
      const values = route?.back(from) ?? from;
      for (let k = 0; k < indices.length; k++) to[indices[k]] = values[k];
    },
  };
}

/** One bunch after the other, from these `starts`. */
function chargesInRow(arena: Arena, chosen: readonly Choice[], starts: readonly number[]): Required<Charges> {
  const column = (name: keyof Bunch["particles"]): Float64Array => {
    const values = arena.doubles(starts[chosen.length]);
    for (const [b, choice] of chosen.entries()) choice.read(name, values.subarray(starts[b]));
    return values;
  };
  return {
    position: [column("x"), column("y"), column("z")],
    charge: column("charge"),
    momentum: [column("px"), column("py"), column("pz")],
  };
}

function partOf(all: Required<Charges>, first: number, end: number): Charges {
  const part = (vectors: Vectors): Vectors => vectorsOf((axis) => vectors[axis].subarray(first, end));
  return { position: part(all.position), charge: all.charge.subarray(first, end), momentum: part(all.momentum) };
}

export class SolverSpaceCharge implements SelfField {
  /** Against direct sums, if the last call was asked to measure it. */
  error?: number;
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly settings: SolverSettings;
  private readonly solver: FieldSolver;
  private readonly stores: Map<Bunch, { source: Struct<"ParticleSource">; values: Float64Array }> = new Map();

  constructor(engine: Engine, arena: Arena, settings: SolverSettings) {
    this.engine = engine;
    this.arena = arena;
    this.settings = settings;
    this.solver = solverOf(engine, arena, settings);
  }

  fieldsOf({ charges, shieldedUntil, image, measure }: BeamState): readonly Field[] {
    const { engine, settings, solver } = this;
    // The trees check themselves at samples, so they get one order, however the particles are sorted or shared.
    const edges = uses(settings.model, "tolerance")
      ? charges.reduce(
          (sums, { bunch }, b) => sums.concat(sums[b] + placesTaken(bunch.communicator, bunch.particles)),
          [0],
        )
      : undefined;
    const chosen = charges.map(({ bunch }, b) => choiceOf(bunch, shieldedUntil, b, edges));
    const starts = chosen.reduce((sums, { count }, b) => sums.concat(sums[b] + count), [0]);
    return engine.withArena((arena) => {
      const all = chargesInRow(arena, chosen, starts);
      const fields = zeroFields(arena, all.charge.length, true);
      const totals = sumsAcross(
        engine.communicator,
        chosen.map(({ count }) => count),
      );
      const lone = totals.filter((total) => total > 0).length === 1;
      for (const [b, total] of totals.entries()) {
        if (total === 0) continue;
        const sources = lone ? all : partOf(all, starts[b], starts[b + 1]);
        solver(sources, all.position, fields);
        if (image) addImages(engine, settings, solver, sources, all.position, fields, { first: starts[b] });
      }
      this.error = measure ? sampledError(engine, settings, all, fields, image) : undefined;
      return charges.map(({ bunch, pushed = bunch }, b) => this.store(pushed, chosen[b], fields, starts[b]));
    });
  }

  private store(bunch: Bunch, choice: Choice, { electric, magnetic }: Fields, first: number): Field {
    const { count } = bunch;
    const capacity = bunch.capacity + 1;
    let store = this.stores.get(bunch);
    if (!store) {
      const values = this.arena.doubles(6 * capacity);
      store = { values, source: this.arena.struct("ParticleSource", { kind: PARTICLE_SOURCE, values, capacity }) };
      this.stores.set(bunch, store);
    }
    for (const [k, from] of [...electric, ...(magnetic ?? [])].entries()) {
      const to = store.values.subarray(k * capacity, (k + 1) * capacity).fill(0);
      choice.write(from.subarray(first, first + choice.count), to);
      // The copy that fills the last pair.
      if (count > 0) to[count] = to[count - 1];
    }
    return { source: Object.assign(store.source, { z: bunch.particles.z, count }) };
  }
}
