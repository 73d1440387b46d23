/** What wakes on the z nodes of the mesh share: the beam's moments there, and the field that it gets back. */
import type { Engine } from "../compute/engine.ts";
import { LINE_SOURCE } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import type { Field } from "../elements/field.ts";
import { Deposit } from "../space-charge/deposit.ts";
import { Mesh } from "../space-charge/mesh.ts";
import type { BeamState } from "../space-charge/self-field.ts";

/** Values on the z nodes from tail to head: q, q·x and q·y; or Ez, Ex and Ey. */
export type NodeValues = readonly [Float64Array, Float64Array?, Float64Array?];

export class LineField implements Field {
  readonly source: Struct<"LineSource">;
  private readonly mesh: Mesh;
  /** As in IMPACT-T, charge is measured on nodes that span the beam with next to no margin. */
  private readonly tight: Mesh;
  private readonly deposit: Deposit;
  private readonly moments: Float64Array;
  private readonly nodes: Float64Array;

  constructor(engine: Engine, arena: Arena, mesh: Mesh, partitions: number) {
    const nz = mesh.shape[2];
    this.mesh = mesh;
    this.tight = new Mesh(arena, mesh.shape);
    this.deposit = new Deposit(engine, arena, this.tight, "line", partitions);
    this.moments = new Float64Array(3 * nz);
    this.nodes = arena.doubles(4 * nz);
    this.source = arena.struct("LineSource", { kind: LINE_SOURCE, intervals: nz - 1, nodes: this.nodes });
  }

  /** Between the nodes of the last measurement. */
  get spacing(): number {
    return this.tight.spacing[2];
  }

  /** The charge and its two dipole moments about the axis, of all bunches together. */
  measure({ charges, shieldedUntil }: BeamState): Required<NodeValues> {
    const { moments } = this;
    const nz = this.mesh.shape[2];
    this.tight.fit(this.mesh.box, 5e-8);
    moments.fill(0);
    for (const { bunch } of charges) {
      const share = this.deposit.run(bunch.struct, shieldedUntil);
      for (let i = 0; i < moments.length; i++) moments[i] += share[i];
    }
    return [moments.subarray(0, nz), moments.subarray(nz, 2 * nz), moments.subarray(2 * nz)];
  }

  set([ez, ex, ey]: NodeValues): this {
    for (let k = 0; k < ez.length; k++) {
      this.nodes[4 * k] = ex?.[k] ?? 0;
      this.nodes[4 * k + 1] = ey?.[k] ?? 0;
      this.nodes[4 * k + 2] = ez[k];
    }
    this.source.origin = this.mesh.origin[2];
    this.source.intervalsPerMetre = 1 / this.mesh.spacing[2];
    return this;
  }
}
