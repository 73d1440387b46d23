/** The forces of the beam on itself: which models act in a step, and on which mesh. */
import type { Box, Bunch } from "../beam/bunch.ts";
import type { Engine } from "../compute/engine.ts";
import type { Arena } from "../compute/memory.ts";
import type { Field } from "../elements/field.ts";
import { Mesh } from "../space-charge/mesh.ts";
import { MeshSpaceCharge } from "../space-charge/mesh-field.ts";
import type { BeamState, SelfField } from "../space-charge/self-field.ts";
import { LineField } from "../wakes/line-field.ts";
import { StructureField } from "../wakes/structure-field.ts";
import type { SpaceCharge, WakeRegion } from "./simulation.ts";

const WORTH_SORTING = 16384;

export class CollectiveForces {
  readonly mesh: Mesh;
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly partitions: number;
  private readonly regions: readonly WakeRegion[];
  private readonly wakes: SelfField[] = [];
  private meshModel?: MeshSpaceCharge;

  constructor(engine: Engine, arena: Arena, settings: SpaceCharge, regions: readonly WakeRegion[], partitions: number) {
    this.engine = engine;
    this.arena = arena;
    this.partitions = partitions;
    this.regions = regions;
    this.mesh = new Mesh(arena, settings.mesh);
  }

  /** The part of the charge that the last azimuthal deposit dropped. */
  get dropped(): number {
    return this.meshModel?.dropped ?? 0;
  }

  /** Fits the mesh to the part of the beam that is a source. */
  follow({ min, max }: Box, shieldedUntil: number): void {
    this.mesh.fit({ min: [min[0], min[1], Math.max(min[2], shieldedUntil)], max });
  }

  /** Sorts a bunch by the rows of the mesh, if both are large enough for the cache to gain by it. */
  sort(bunch: Bunch): void {
    const { engine, mesh } = this;
    if (Math.min(bunch.count, mesh.nodes) < WORTH_SORTING) return;
    engine.withArena((arena) => {
      const order = arena.integers(bunch.count);
      engine.call("orderByRow", mesh.struct, bunch.struct, arena.integers(mesh.shape[0] * mesh.shape[1]), order);
      bunch.permute(order);
    });
  }

  spaceCharge(beam: BeamState): readonly Field[] {
    this.meshModel ??= new MeshSpaceCharge(this.engine, this.arena, this.mesh, this.partitions);
    return this.meshModel.fieldsOf(beam);
  }

  wakesAt(centroid: number, beam: BeamState): Field[] {
    return this.regions.flatMap(({ from, to, wake }, i) => {
      if (centroid < from || centroid > to) return [];
      this.wakes[i] ??= new StructureField(this.lineField(), wake);
      return this.wakes[i].fieldsOf(beam);
    });
  }

  private lineField(): LineField {
    return new LineField(this.engine, this.arena, this.mesh, this.partitions);
  }
}
