/**
 * The wake of a dielectric-lined guide on the beam, on the mesh that follows it. The guide is taken to be endless and the
 * source to move at the speed of light: there is no transient at the entrance, and the wake does not depend on the energy.
 */
import { extent, type Particles } from "../beam/particles.ts";
import type { Communicator } from "../compute/communicator.ts";
import type { Engine } from "../compute/engine.ts";
import { MESH_SOURCE } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import type { Field } from "../elements/field.ts";
import { RunError } from "../errors.ts";
import type { Triple } from "../numerics/vector.ts";
import { AzimuthalDeposit, Deposit } from "../space-charge/deposit.ts";
import type { Mesh } from "../space-charge/mesh.ts";
import type { BeamState, SelfField } from "../space-charge/self-field.ts";
import type { DielectricWake } from "./dielectric.ts";
import { COMPONENTS, cylinderSum, type ModeSum, slabSum } from "./dielectric-sums.ts";

export class DielectricField implements SelfField {
  private readonly communicator: Communicator;
  private readonly mesh: Mesh;
  /** From the axis to the walls of the channel, in x and in y. */
  private readonly aperture: readonly [number, number];
  private readonly addWake: ModeSum;
  private readonly cloud: Deposit;
  private readonly rings: AzimuthalDeposit;
  private readonly nodes: Float64Array;
  private readonly field: Field;

  /** The most that a model of this size holds, in bytes. */
  static memory(shape: Triple, threads: number): number {
    const fields = 8 * COMPONENTS * shape[0] * shape[1] * shape[2];
    return fields + Deposit.memory(shape, threads) + AzimuthalDeposit.memory(shape);
  }

  constructor(engine: Engine, arena: Arena, mesh: Mesh, wake: DielectricWake, partitions: number) {
    this.communicator = engine.communicator;
    this.mesh = mesh;
    this.aperture = [wake.geometry === "slab" ? wake.width / 2 : wake.inner, wake.inner];
    this.addWake = wake.geometry === "slab" ? slabSum(wake) : cylinderSum(wake);
    this.cloud = new Deposit(engine, arena, mesh, "cloud", partitions);
    this.rings = new AzimuthalDeposit(engine, arena, mesh, partitions);
    this.nodes = arena.doubles(COMPONENTS * mesh.nodes);
    const source = { kind: MESH_SOURCE, mesh: mesh.struct, nodes: this.nodes, keepsMagnetic: true };
    this.field = { source: arena.struct("MeshSource", source) };
  }

  fieldsOf({ charges, shieldedUntil, azimuthal }: BeamState): readonly Field[] {
    this.nodes.fill(0);
    for (const { bunch } of charges) {
      this.requireInside(bunch.particles);
      const deposited = (azimuthal ? this.rings : this.cloud).run(bunch.struct, shieldedUntil);
      this.addWake(this.mesh, deposited, this.nodes);
    }
    return [this.field];
  }

  private requireInside(particles: Particles): void {
    const { box } = this.mesh;
    for (const [axis, name] of (["x", "y"] as const).entries()) {
      const wall = this.aperture[axis];
      if (Math.max(-box.min[axis], box.max[axis]) <= wall) continue;
      // The box also spans the particles that an aperture has just removed, so the living ones must be looked at.
      const [least, most] = extent(particles[name]);
      const reach = Float64Array.of(Math.max(-least, most));
      this.communicator.max(reach);
      if (reach[0] <= wall) continue;
      throw new RunError(
        `the beam reaches |${name}| = ${reach[0].toPrecision(4)} m near z = ${box.max[2].toPrecision(4)} m, outside ` +
          `the channel of the dielectric structure (±${wall} m), where its wake does not hold. Remove those particles ` +
          "with a pipe radius or a collimator, or widen the channel.",
      );
    }
  }
}
