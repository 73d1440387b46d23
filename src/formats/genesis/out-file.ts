/** Gathers `ROOTNAME.out.h5` while a model is tracked. It holds the file's own numbers and nothing more. */
import { RunError } from "../../errors.ts";
import type { CartesianModel } from "../../fel/cartesian/model.ts";
import type { Line } from "../../fel/line.ts";
import { type Dataset, type Group, hdf5File } from "../hdf5/writer.ts";
import { doubles, NONE } from "./hdf5-parts.ts";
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
  private readonly tables: readonly Table[];
  private readonly z: Float64Array;
  private rows: number = 0;
  /** The last row, until it is in the tables. */
  private pending?: Measured;

  constructor(model: CartesianModel, options: OutOptions) {
    const { flags, outputStep, bunching } = options;
    const { window } = model.beam;
    this.model = model;
    this.options = options;
    this.z = new Float64Array(Math.floor(model.steps.length / outputStep) + 1);
    const lights = model.lights.flatMap((light, index) => lightColumns(flags, window, light, index));
    this.tables = [...beamColumns(flags, bunching), ...lights].map((column) => {
      // Spelt out, all tables have one shape, and the loop over them is compiled only once.
      const { path, unit, form, of } = column;
      return { path, unit, form, of, values: new Float64Array(this.sizeOf(column, this.z.length)) };
    });
  }

  /** To be called at the start and after every step. If a row is due, it gives what it measured. */
  record(changes: EnergyChanges = {}): Measured | undefined {
    const { model, options } = this;
    if (model.taken !== this.rows * options.outputStep) return undefined;
    this.tabulate();
    const beam = model.measureBeam(Math.max(...options.bunching, ...model.lights.map(({ harmonic }) => harmonic)));
    const lights = model.measureLight(!options.flags.exclude_fft_output);
    // The next step overwrites the changes, perhaps before they are tabulated.
    const copies = Object.entries(changes).map(([name, values]) => [name, values && Float64Array.from(values)]);
    const measured: Measured = { beam, lights, changes: Object.fromEntries(copies) };
    if (
      ![beam.gamma, beam.sigmaX, beam.sigmaY, ...measured.lights.map(({ power }) => power)].every((list) =>
        list.every(Number.isFinite),
      )
    )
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
      if (row) table.values.set(row, this.sizeOf(table, index));
    }
  }

  /** Views of the rows so far, for a checkpoint. */
  save(): Record<string, Float64Array> {
    this.tabulate();
    const tables = this.tables.map((table) => [table.path, this.filled(table)]);
    return { ...Object.fromEntries(tables), "Lattice/zplot": this.z.subarray(0, this.rows) };
  }

  restore(saved: Readonly<Record<string, Float64Array>>): void {
    this.pending = undefined;
    for (const { path, values } of this.tables) values.set(saved[path]);
    this.z.set(saved["Lattice/zplot"]);
    this.rows = saved["Lattice/zplot"].length;
  }

  /** The file, with the rows so far. */
  write(provenance: Provenance): Iterable<Uint8Array> {
    this.tabulate();
    const { model, rows } = this;
    const { window } = model.beam;
    const shapes = { slices: [rows, window.slices], first: [Math.min(1, rows), window.slices], whole: [rows] };
    const { members } = groupOf([
      ...this.tables.map(
        (table) => [table.path, { ...doubles(this.filled(table), table.unit), shape: shapes[table.form] }] as const,
      ),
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

  private sizeOf({ form }: Column, rows: number): number {
    return form === "whole" ? rows : this.model.beam.window.slices * (form === "first" ? Math.min(1, rows) : rows);
  }

  private filled(table: Table): Float64Array {
    return table.values.subarray(0, this.sizeOf(table, this.rows));
  }
}
