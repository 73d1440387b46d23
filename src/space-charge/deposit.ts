/** Charge onto the mesh, by one of three schemes. Results are in coulombs per node. */
import { sum } from "../beam/particles.ts";
import type { Engine } from "../compute/engine.ts";
import { CLOUD_DEPOSIT, DEPOSIT_WORK_BYTES, LINE_DEPOSIT, RING_DEPOSIT } from "../compute/generated/kernels.ts";
import type { Arena } from "../compute/memory.ts";
import type { Struct } from "../compute/struct.ts";
import { rootOfUnity } from "../numerics/fft-plan.ts";
import { roundUp, type Triple } from "../numerics/vector.ts";
import type { Mesh } from "./mesh.ts";
import { Slab } from "./slab.ts";

const SCHEMES = { cloud: CLOUD_DEPOSIT, rings: RING_DEPOSIT, line: LINE_DEPOSIT } as const;
/** Together, the private grids take no more than this. */
const GRID_BUDGET = 1 << 28;

function gridsFor(values: number, threads: number): number {
  return Math.max(1, Math.min(threads, Math.floor(GRID_BUDGET / (8 * values))));
}

export class Deposit {
  private readonly engine: Engine;
  private readonly struct: Struct<"Deposit">;
  private readonly result: Float64Array;
  private readonly partitions: number;
  private readonly slab?: Slab;

  static memory([nx, ny, nz]: Triple, threads: number): number {
    return 8 * nx * ny * nz * gridsFor(nx * ny * nz, threads);
  }

  /**
   * The particles are split over at most `partitions` private grids. Their number decides the rounding. With a `slab`,
   * the result holds only its rows.
   */
  constructor(engine: Engine, arena: Arena, mesh: Mesh, scheme: keyof typeof SCHEMES, partitions: number, slab?: Slab) {
    const [nx, ny, nz] = mesh.shape;
    const values = nz * { cloud: nx * ny, rings: nx, line: 3 }[scheme];
    const gridBytes = roundUp(8 * values, 64);
    this.engine = engine;
    this.slab = slab;
    this.partitions = gridsFor(values, partitions);
    const grids = arena.doubles((gridBytes / 8) * this.partitions);
    this.result = grids.subarray(0, values);
    const scratch = arena.scratch(DEPOSIT_WORK_BYTES);
    const planes = scheme === "cloud" ? nx : 1;
    const planeBytes = (8 * values) / planes;
    this.struct = arena.struct("Deposit", {
      ...{ scheme: SCHEMES[scheme], mesh: mesh.struct, grids, gridBytes, scratch },
      ...{ planes, planeBytes, usedBytes: planeBytes },
    });
  }

  /** Deposits the particles beyond `shieldedUntil` in z. The result is valid until the next call. */
  run(particles: Struct<"Particles">, shieldedUntil: number, ringSpacing: number = 0): Float64Array {
    const { engine, struct, slab } = this;
    // Another grid must be cleared and added, which only pays if it takes enough particles.
    const worthwhile = Math.floor(particles.count / (2048 + this.result.length / 8));
    const grids = Math.max(1, Math.min(this.partitions, worthwhile));
    struct.gridCount = grids;
    struct.shieldedUntil = shieldedUntil;
    struct.ringSpacing = ringSpacing;
    if (slab) {
      const { start, end } = slab.used;
      struct.usedOffset = start * slab.rowBytes;
      struct.usedBytes = (end - start) * slab.rowBytes;
    }
    engine.parallel("depositCharge", grids, struct, particles);
    if (grids > 1) engine.parallel("sumGrids", struct.planes, struct);
    if (slab) return slab.sum(this.result);
    engine.communicator.sum(this.result);
    return this.result;
  }
}

/**
 * The deposit for a beam taken to be round: nx rings about the axis x = y = 0, each then spread over the mesh as 4·ny
 * points. It needs fewer particles than a 3D deposit for the same noise. Points outside the mesh are dropped.
 */
export class AzimuthalDeposit {
  /** The part of the charge that the last run dropped. */
  dropped: number = 0;
  private readonly engine: Engine;
  private readonly mesh: Mesh;
  private readonly slab: Slab;
  private readonly rings: Deposit;
  private readonly directions: Float64Array;
  private readonly shares: Float64Array;
  private readonly charges: Float64Array;
  private readonly totals: Float64Array;

  static memory([nx, ny, nz]: Triple): number {
    return 8 * nx * ny * (nx + nz);
  }

  /** The result holds the rows of `slab`. */
  constructor(
    engine: Engine,
    arena: Arena,
    mesh: Mesh,
    partitions: number,
    slab: Slab = new Slab(engine, arena, mesh.shape, "replicated"),
  ) {
    const [nx, ny] = mesh.shape;
    this.engine = engine;
    this.mesh = mesh;
    this.slab = slab;
    this.rings = new Deposit(engine, arena, mesh, "rings", partitions);
    this.directions = arena.doubles(Array.from({ length: 4 * ny }, (_, j) => rootOfUnity(-j, 4 * ny)).flat());
    this.shares = arena.doubles(nx * ny * nx);
    this.charges = arena.doubles(slab.nodes);
    this.totals = arena.doubles(nx);
  }

  run(particles: Struct<"Particles">, shieldedUntil: number): Float64Array {
    const { engine, mesh, slab, shares, charges, totals } = this;
    const [nx, ny] = mesh.shape;
    const [x, y] = [0, 1].map((axis) => Math.max(-mesh.origin[axis], mesh.end(axis)));
    const spacing = Math.hypot(x, y) / (nx - 1);
    const rings = this.rings.run(particles, shieldedUntil, spacing);
    engine.call("shareRings", mesh.struct, spacing, this.directions, 4 * ny, shares);
    const own = shares.subarray(slab.rows.start * nx);
    engine.parallel("spreadRings", nx, mesh.struct, slab.struct.ny, rings, own, charges, totals);
    slab.spread.communicator.sum(totals);
    this.dropped = 1 - sum(totals) / sum(rings) || 0;
    return charges;
  }
}
