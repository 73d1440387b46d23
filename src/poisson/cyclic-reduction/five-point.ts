/** The five-point equation on a rectangle of nodes: brings a source and wall values into the form that `facr.ts` solves. */

import type { Engine } from "../../compute/engine.ts";
import type { Arena } from "../../compute/memory.ts";
import type { Warning } from "../../errors.ts";
import { NEGLIGIBLE_MEAN, netSourceWarning } from "../net-source.ts";
import type { Solver } from "../problem.ts";
import { extrapolateEnds } from "../rims.ts";
import { type Axis, givesSlope } from "./axis.ts";
import { FourierAnalysis, isReducible, type LineSolver, OddEvenReduction } from "./facr.ts";

/** An axis with its strides in the caller's arrays and among the unknowns. */
interface PlacedAxis extends Axis {
  readonly stride: number;
  readonly rowStride: number;
}

function hasHarmonics({ sides, radial }: Axis): boolean {
  return !radial && sides.every((side) => side !== "open" && typeof side === "string");
}

export class FivePointSolver implements Solver {
  readonly centring: "node" = "node";
  readonly order: number = 2;
  private readonly x: PlacedAxis;
  private readonly y: PlacedAxis;
  private readonly lines: LineSolver;
  /** Nothing fixes the level of φ, and no flux can leave. */
  private readonly floating: boolean;
  private readonly warn: (warning: Warning) => void;

  /** One of the axes must be Cartesian, with no open or mixed side. */
  constructor(engine: Engine, arena: Arena, axes: readonly [Axis, Axis], warn: (warning: Warning) => void) {
    // Analysis along the last axis needs no transposition.
    const analysed = hasHarmonics(axes[1]) ? 1 : 0;
    const strides = [axes[1].nodes, 1];
    const x = { ...axes[analysed], stride: strides[analysed], rowStride: 1 };
    const y = { ...axes[1 - analysed], stride: strides[1 - analysed], rowStride: x.lower.length };
    this.x = x;
    this.y = y;
    this.lines = new (isReducible(x, y) ? OddEvenReduction : FourierAnalysis)(engine, arena, x, y);
    this.floating = axes.every(
      ({ sides, leaks }) =>
        sides.every((side) => side === "periodic" || givesSlope(side)) && leaks.every((leak) => leak === 0),
    );
    this.warn = warn;
  }

  potential(source: Float64Array, out: Float64Array, walls?: Float64Array): void {
    const { x, y } = this;
    const { data } = this.lines;
    const [width, height, scale] = [x.lower.length, y.lower.length, y.spacing ** 2];
    const origin = x.first * x.stride + y.first * y.stride;
    for (let j = 0; j < height; j++) {
      for (let i = 0; i < width; i++) data[j * width + i] = scale * source[origin + j * y.stride + i * x.stride];
    }
    if (walls) {
      this.addWalls(walls, x, y);
      this.addWalls(walls, y, x);
    }
    if (this.floating) this.neutralise();
    this.lines.solve();
    if (this.floating) this.removeMean();
    for (let j = 0; j < height; j++) {
      for (let i = 0; i < width; i++) out[origin + j * y.stride + i * x.stride] = data[j * width + i];
    }
    copyDirichletWalls(walls, out, x, y);
    copyDirichletWalls(walls, out, y, x);
  }

  /** Moves the values on the two walls that end `normal` to the right side. */
  private addWalls(walls: Float64Array, normal: PlacedAxis, tangent: PlacedAxis): void {
    const scale = (this.y.spacing / normal.spacing) ** 2;
    normal.drives.forEach((drive, end) => {
      if (drive === 0) return;
      const start = end * (normal.nodes - 1) * normal.stride;
      const face = Array.from({ length: tangent.nodes }, (_, node) => walls[start + node * tangent.stride]);
      if (givesSlope(normal.sides[end]))
        extrapolateEnds(
          face,
          tangent.drives.map((other) => other !== 0),
        );
      const row = end * (normal.lower.length - 1) * normal.rowStride;
      for (let i = 0; i < tangent.lower.length; i++)
        this.lines.data[row + i * tangent.rowStride] += scale * drive * face[tangent.first + i];
    });
  }

  private neutralise(): void {
    const { mean, magnitude } = this.removeMean();
    if (!(Math.abs(mean) > NEGLIGIBLE_MEAN * magnitude)) return;
    const share = (Math.abs(mean) / magnitude).toPrecision(3);
    const remark = `${share} of the mean of |source|; slopes on the walls count as sources`;
    this.warn(netSourceWarning(mean / this.y.spacing ** 2, remark));
  }

  /** Gives the means over the volume, of the data and of their magnitude, as they were. */
  private removeMean(): { mean: number; magnitude: number } {
    const { data } = this.lines;
    const [across, along] = [this.y.volumes, this.x.volumes];
    let [total, magnitude] = [0, 0];
    for (let j = 0, at = 0; j < across.length; j++) {
      let [line, lineMagnitude] = [0, 0];
      for (let i = 0; i < along.length; i++, at++) {
        line += along[i] * data[at];
        lineMagnitude += along[i] * Math.abs(data[at]);
      }
      total += across[j] * line;
      magnitude += across[j] * lineMagnitude;
    }
    const volume = across.reduce((sum, part) => sum + part) * along.reduce((sum, part) => sum + part);
    const mean = total / volume;
    for (let at = 0; at < data.length; at++) data[at] -= mean;
    return { mean, magnitude: magnitude / volume };
  }
}

function copyDirichletWalls(
  walls: Float64Array | undefined,
  out: Float64Array,
  normal: PlacedAxis,
  tangent: PlacedAxis,
): void {
  normal.sides.forEach((side, end) => {
    if (side !== "dirichlet") return;
    for (let node = 0; node < tangent.nodes; node++) {
      const at = end * (normal.nodes - 1) * normal.stride + node * tangent.stride;
      out[at] = walls ? walls[at] : 0;
    }
  });
}
