/** Gathers `ROOTNAME.out.h5` while a model is tracked. Each rank holds the file's numbers for its own slices, and nothing more. */
import { sum } from "../../beam/particles.ts";
import { type Communicator, SINGLE_PROCESS } from "../../compute/communicator.ts";
import { partsInTurn, type Room, reused } from "../../compute/ranks.ts";
import { RunError } from "../../errors.ts";
import { heldOf } from "../../fel/beam.ts";
import type { CartesianModel } from "../../fel/cartesian/model.ts";
import type { Line } from "../../fel/line.ts";
import { type Dataset, type Group, hdf5File } from "../hdf5/writer.ts";
import { deferred, doubles, NONE } from "./hdf5-parts.ts";
import {
  beamColumns,
  type Column,
  type EnergyChanges,
  fieldGroupName,
  lightColumns,
  type Measured,
  type OutFlags,
} from "./out-columns.ts";
import { globalGroup, latticeGroup, metaGroup, type Provenance } from "./out-setup.ts";

export interface OutOptions {
  readonly line: Line;
  readonly flags: OutFlags;
  readonly one4one?: boolean;
  /** A row at the start, and then after every so many steps. */
  readonly outputStep: number;
  /** The harmonics of the bunching that are written. */
  readonly bunching: readonly number[];
}

interface Table extends Column {
  readonly values: Float64Array;
  /** Of the form `whole`: the last rows, until they are pooled. */
  readonly parts: ArrayLike<number>[];
}

function transposed(values: Float64Array, rows: number): Float64Array {
  const [result, columns] = [new Float64Array(values.length), values.length / rows];
  for (let row = 0, at = 0; row < rows; row++)
    for (let column = 0; column < columns; column++) result[column * rows + row] = values[at++];
  return result;
}

function groupOf(datasets: readonly (readonly [path: string, dataset: Dataset])[]): Group {
  type Open = { members: Record<string, Open | Dataset> };
  const root: Open = { members: {} };
  for (const [path, dataset] of datasets) {
    const names = path.split("/");
    let group = root;
    for (const name of names.slice(0, -1)) {
      group.members[name] ??= { members: {} };
      group = group.members[name] as Open;
    }
    group.members[names[names.length - 1]] = dataset;
  }
  return root;
}

export class OutFile {
  private readonly model: CartesianModel;
  private readonly options: OutOptions;
  private readonly communicator: Communicator;
  /** How many this rank holds. */
  private readonly slices: number;
  private readonly tables: readonly Table[];
  private readonly z: Float64Array;
  /** For what is measured of the beam, and of each light. */
  private readonly beamRoom: Room<Float64Array> = reused(Float64Array);
  private readonly lightRooms: readonly Room<Float64Array>[];
  private rows: number = 0;
  /** The last row, until it is in the tables. */
  private pending?: Measured;

  constructor(model: CartesianModel, options: OutOptions, communicator: Communicator = SINGLE_PROCESS) {
    const { flags, outputStep, bunching } = options;
    const { window } = model.beam;
    this.model = model;
    this.options = options;
    this.communicator = communicator;
    const { start, end } = heldOf(model.beam);
    this.slices = end - start;
    this.z = new Float64Array(Math.floor(model.steps.length / outputStep) + 1);
    this.lightRooms = model.lights.map(() => reused(Float64Array));
    const lights = model.lights.flatMap((light, index) => lightColumns(flags, window, light, index));
    const columns = [...beamColumns(flags, bunching), ...lights];
    const sizes = columns.map((column) => this.sizeOf(column, this.z.length));
    // One large array costs nothing until its rows are written, while small ones would be cleared now.
    let rest = new Float64Array(sizes.reduce((a, b) => a + b));
    this.tables = columns.map((column, i) => {
      const values = rest.subarray(0, sizes[i]);
      rest = rest.subarray(sizes[i]);
      // Spelt out, all tables have one shape, and the loop over them is compiled only once.
      const { path, unit, form, of, pool } = column;
      return { path, unit, form, of, pool, parts: [], values };
    });
  }

  /** To be called at the start and after every step. If a row is due, it gives what it measured, which the next row overwrites. */
  record(changes: EnergyChanges = {}): Measured | undefined {
    const { model, options } = this;
    if (model.taken !== this.rows * options.outputStep) return undefined;
    this.tabulate();
    const highest = Math.max(...options.bunching, ...model.lights.map(({ harmonic }) => harmonic));
    const beam = model.measureBeam(highest, this.beamRoom);
    const lights = model.measureLight(!options.flags.exclude_fft_output, this.lightRooms);
    // The next step overwrites the changes, perhaps before they are tabulated.
    const copies = Object.entries(changes).map(([name, values]) => [name, values && Float64Array.from(values)]);
    const measured: Measured = { beam, lights, changes: Object.fromEntries(copies) };
    const watched = [beam.gamma, beam.sigmaX, beam.sigmaY, ...lights.map(({ power }) => power)];
    if (!watched.map(sum).every(Number.isFinite))
      throw new RunError(`the beam or the light is no longer finite at z = ${model.z} m`);
    this.pending = measured;
    this.z[this.rows++] = model.z;
    return measured;
  }

  /** Works out the last row, which otherwise waits until it is needed. The model may be taking a step meanwhile. */
  tabulate(): void {
    const { pending } = this;
    if (!pending) return;
    this.pending = undefined;
    const index = this.rows - 1;
    for (const table of this.tables) {
      const row = table.form === "first" && index > 0 ? undefined : table.of(pending);
      if (row && table.pool) table.parts.push(row);
      else if (row) table.values.set(row, this.sizeOf(table, index));
    }
  }

  /** For a checkpoint, which has the tables slice by slice. */
  get spread(): Record<string, number> {
    return Object.fromEntries(this.tables.filter(({ pool }) => !pool).map((table) => [table.path, this.rowsOf(table)]));
  }

  /** The rows so far. */
  save(): Record<string, Float64Array> {
    this.pool();
    const tables = this.tables.map((table) => [table.path, transposed(this.filled(table), this.rowsOf(table))]);
    return { ...Object.fromEntries(tables), "Lattice/zplot": this.z.subarray(0, this.rows) };
  }

  restore(saved: Readonly<Record<string, Float64Array>>): void {
    this.pending = undefined;
    for (const table of this.tables) {
      table.parts.length = 0;
      table.values.set(transposed(saved[table.path], this.sizeOf(table, 1)));
    }
    this.z.set(saved["Lattice/zplot"]);
    this.rows = saved["Lattice/zplot"].length;
  }

  /** The file, with the rows so far. Every rank must take all its pieces, and those of the first make the file. A piece holds until the next. */
  write(provenance: Provenance): Iterable<Uint8Array> {
    this.pool();
    const { model, rows } = this;
    const { window } = model.beam;
    const [wholeRoom, partRoom] = [reused(Float64Array), reused(Float64Array)];
    const { members } = groupOf([
      ...this.tables.map((table) => [table.path, this.datasetOf(table, wholeRoom, partRoom)] as const),
      ...model.lights.flatMap(({ harmonic, grid, spacing }) => [
        [`${fieldGroupName(harmonic)}/dgrid`, doubles(grid.halfWidth, "m")] as const,
        [`${fieldGroupName(harmonic)}/gridspacing`, doubles(spacing, "m")] as const,
        [`${fieldGroupName(harmonic)}/ngrid`, doubles(grid.points, NONE)] as const,
      ]),
    ]);
    const Lattice = latticeGroup(model.steps, this.z.subarray(0, rows));
    return hdf5File({
      members: {
        ...members,
        Lattice,
        Global: globalGroup(this.options.line, window, this.options.one4one),
        Meta: metaGroup(provenance),
      },
    });
  }

  private pool(): void {
    this.tabulate();
    for (const { pool, parts, values } of this.tables) {
      const rows = parts.splice(0);
      if (!pool || rows.length === 0) continue;
      const numbers = Array.from(rows[0], (_, i) => Float64Array.from(rows, (row) => row[i]));
      values.set(pool(this.communicator, numbers), this.rows - rows.length);
    }
  }

  /** The first rank joins one table at a time, as its turn comes. */
  private datasetOf(table: Table, wholeRoom: Room<Float64Array>, partRoom: Room<Float64Array>): Dataset {
    const { communicator } = this;
    const [own, rows] = [this.filled(table), this.rowsOf(table)];
    if (table.pool) return doubles(own, table.unit);
    const slices = communicator.rank === 0 ? this.model.beam.window.slices : 0;
    const join = (): Float64Array => {
      if (communicator.size === 1) return own;
      const whole = wholeRoom(rows * slices);
      let start = 0;
      for (const part of partsInTurn(communicator, own, partRoom)) {
        const width = part.length / rows;
        for (let row = 0; row < rows; row++)
          whole.set(part.subarray(row * width, (row + 1) * width), row * slices + start);
        start += width;
      }
      return whole;
    };
    return deferred([rows, slices], join, table.unit);
  }

  private rowsOf({ form }: Column, rows: number = this.rows): number {
    return form === "first" ? Math.min(1, rows) : rows;
  }

  private sizeOf(column: Column, rows: number): number {
    return this.rowsOf(column, rows) * (column.form === "whole" ? 1 : this.slices);
  }

  private filled(table: Table): Float64Array {
    return table.values.subarray(0, this.sizeOf(table, this.rows));
  }
}
