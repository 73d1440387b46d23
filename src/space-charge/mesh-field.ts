/**
 * Quasi-static space charge on a mesh: J. Qiang, S. Lidia, R. D. Ryne and C. Limborg-Deprey, Phys. Rev. ST Accel. Beams
 * 9, 044204 (2006).
 *
 * Each bunch is solved in its own rest frame, where z is longer by γ, with the integrated Green's function and open
 * boundaries. In the laboratory, E⊥ = −γ·∇⊥φ, Ez = −∂φ/∂z′ and B = β ẑ × E/c. The image in a cathode is the same charge
 * mirrored and negated, moving the other way; its potential comes from the shifted Green's function.
 */
import type { Engine } from "../compute/engine.ts";
import { MESH_SOURCE } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import type { Field } from "../elements/field.ts";
import { EPSILON_0, SPEED_OF_LIGHT } from "../numerics/constants.ts";
import type { Triple } from "../numerics/vector.ts";
import { IsolatedSolver } from "../poisson/isolated.ts";
import { AzimuthalDeposit, Deposit } from "./deposit.ts";
import type { Mesh } from "./mesh.ts";
import type { BeamState, SelfField } from "./self-field.ts";

/** Of the Green's function, which is rebuilt at every step. Far below the error of any mesh. */
const TOLERANCE = 1e-7;

/** The three ways in which a potential enters the fields. */
const ROLES = ["transverse", "longitudinal", "magnetic"] as const;
type Coefficients = Record<(typeof ROLES)[number], number>;

interface Potential extends Field {
  readonly source: Struct<"MeshSource">;
}

export class MeshSpaceCharge implements SelfField {
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly mesh: Mesh;
  private readonly partitions: number;
  private readonly solver: IsolatedSolver;
  private readonly potentials: Potential[] = [];
  private cloud?: Deposit;
  private rings?: AzimuthalDeposit;
  private mirrored?: Float64Array;

  /** The most that a model of this size holds, in bytes. */
  static memory(shape: Triple, threads: number, uses: { bunches: number; image: boolean; azimuthal: boolean }): number {
    const padded = 8 * (shape[0] + 2) * (shape[1] + 2) * (shape[2] + 2);
    const potentials = Math.min(ROLES.length, uses.bunches * (uses.image ? 2 : 1));
    const deposits = Deposit.memory(shape, threads) + (uses.azimuthal ? AzimuthalDeposit.memory(shape) : 0);
    return IsolatedSolver.memory(shape, Number(uses.image)) + deposits + padded * (potentials + Number(uses.image));
  }

  constructor(engine: Engine, arena: Arena, mesh: Mesh, partitions: number) {
    this.engine = engine;
    this.arena = arena;
    this.mesh = mesh;
    this.partitions = partitions;
    this.solver = new IsolatedSolver(engine, arena, mesh.shape, TOLERANCE);
  }

  /** The part of the charge that the last azimuthal deposit dropped. */
  get dropped(): number {
    return this.rings?.dropped ?? 0;
  }

  fieldsOf({ charges, shieldedUntil, image, azimuthal }: BeamState): readonly Field[] {
    const { engine, mesh } = this;
    const [hx, hy, hz] = mesh.spacing;
    const deposit = this.depositFor(azimuthal);
    const solves = charges.length * (image ? 2 : 1);
    let solved = 0;
    for (const { particles, momentum } of charges) {
      const gamma = Math.sqrt(1 + momentum * momentum);
      const spacing: Triple = [hx, hy, gamma * hz];
      /** The solver gives −ε₀·φ times the volume of a cell, for charges per node. */
      const solve = (nodes: Float64Array, sign: number, shift: number): void => {
        this.solver.setGreenFunction({ kind: "integrated", spacing, shift: [0, 0, shift] });
        this.solver.solve(nodes, nodes);
        const scale = sign / (EPSILON_0 * hx * hy * spacing[2]);
        const magnetic = (scale * sign * momentum) / SPEED_OF_LIGHT;
        this.keep(nodes, { transverse: scale * gamma, longitudinal: scale / gamma, magnetic }, solved++, solves);
      };
      const nodes = deposit.run(particles, shieldedUntil);
      if (image) {
        this.mirrored ??= this.arena.doubles(mesh.nodes);
        engine.parallel("mirrorCharge", mesh.shape[0], mesh.struct, nodes, this.mirrored);
        solve(this.mirrored, -1, gamma * (mesh.origin[2] + mesh.end(2)));
      }
      solve(nodes, 1, 0);
    }
    const fields = this.potentials.slice(0, Math.min(solves, ROLES.length));
    for (const { source } of fields) engine.call("closePotential", mesh.struct, source.potential);
    return fields;
  }

  private depositFor(azimuthal: boolean): Deposit | AzimuthalDeposit {
    const { engine, arena, mesh, partitions } = this;
    if (azimuthal) this.rings ??= new AzimuthalDeposit(engine, arena, mesh, partitions);
    else this.cloud ??= new Deposit(engine, arena, mesh, "cloud", partitions);
    return (azimuthal ? this.rings : this.cloud) as Deposit | AzimuthalDeposit;
  }

  /** Up to three potentials are kept apart. More are summed into one per role, so no particle reads more than three. */
  private keep(nodes: Float64Array, coefficients: Coefficients, index: number, count: number): void {
    if (count <= ROLES.length) {
      this.store(index, nodes, 1, false, coefficients);
      return;
    }
    ROLES.forEach((role, slot) => {
      this.store(slot, nodes, coefficients[role], index > 0, {
        transverse: 0,
        longitudinal: 0,
        magnetic: 0,
        [role]: 1,
      });
    });
  }

  private store(slot: number, nodes: Float64Array, scale: number, add: boolean, coefficients: Coefficients): void {
    const { arena, mesh } = this;
    const [nx, ny, nz] = mesh.shape;
    this.potentials[slot] ??= {
      source: arena.struct("MeshSource", {
        kind: MESH_SOURCE,
        mesh: mesh.struct,
        potential: arena.doubles((nx + 2) * (ny + 2) * (nz + 2)),
      }),
    };
    const source = Object.assign(this.potentials[slot].source, coefficients);
    this.engine.parallel("storePotential", nx, mesh.struct, nodes, scale, add, source.potential);
  }
}
