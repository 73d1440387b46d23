/**
 * The scheme of second order along the bunch, equations (13) and (14): the light is linear between nodes, and a particle
 * sees its mean over the averaging length. The printed weight (1 − x/2)² should be 1 − x²/2.
 *
 * The nodes move with the light, so slippage is exact for any step. A beamlet is at its slice's s plus its mean θ/k. Its
 * members share their weights, since different ones would turn a quiet start into noise.
 */
import { sumOfSquares } from "../../beam/particles.ts";
import type { Arena, Scratch } from "../../compute/memory.ts";
import type { Struct } from "../../compute/struct.ts";
import { InputError } from "../../errors.ts";
import type { Pulse } from "../model.ts";
import { type Electrons, type Interaction, type Light, type Scheme, seededField, shiftField } from "./scheme.ts";

export interface Averaging {
  /** The averaging length, in slices. */
  readonly slices: number;
  /** Into which it is cut. */
  readonly cells: number;
}

export class NodeScheme implements Scheme {
  /** `slippage` is how far the nodes are ahead of their first places, in cells. */
  readonly state: Readonly<Record<"field" | "slippage" | "lost", Float64Array>>;
  private readonly electrons: Electrons;
  private readonly lights: readonly Light[];
  private readonly mesh: Struct<"LineNodes">;
  /** Nodes behind the first slice, and ahead of the last. */
  private readonly margin: number;
  private readonly scratch: Scratch;

  constructor(
    arena: Arena,
    electrons: Electrons,
    lights: readonly Light[],
    wavelength: number,
    averaging: Averaging,
    periodic: boolean,
  ) {
    const { window, first, beamlet } = electrons.beam;
    const { cells } = averaging;
    const perSlice = cells / averaging.slices;
    const span = (window.slices * cells) / averaging.slices;
    if (first.some((index) => index % beamlet !== 0)) {
      throw new InputError(`the second-order scheme needs whole beamlets of ${beamlet} particles in every slice`);
    }
    this.electrons = electrons;
    this.lights = lights;
    this.margin = periodic ? 0 : Math.ceil(cells / 2 + perSlice) + 2;
    const nodes = Math.ceil(span) + 2 * this.margin;
    const places = Array.from({ length: nodes }, (_, node) => {
      const slice = (node - this.margin) / perSlice;
      return periodic || (slice >= -0.5 && slice < window.slices - 0.5)
        ? window.start + slice * window.spacing
        : undefined;
    });
    this.state = {
      field: seededField(arena, lights, places),
      slippage: new Float64Array(1),
      lost: new Float64Array(1),
    };
    const recordBytes = 16 + lights.length * (16 + 32 * Math.ceil(beamlet / 2));
    this.mesh = arena.struct("LineNodes", {
      perSlice,
      perRadian: (perSlice * wavelength) / (2 * Math.PI * window.spacing),
      field: this.state.field,
      middle: arena.doubles(this.state.field.length),
      records: arena.bytes((first[window.slices] / beamlet) * recordBytes),
      recordBytes,
      beamlet,
      nodes,
      cells,
      periodic,
    });
    this.scratch = arena.scratch(16 * lights.length);
    // The seeded cells at the ends may reach past the window.
    this.state.lost[0] = -this.escaped;
  }

  /** With the light on the nodes of the margins. */
  get escaped(): number {
    if (this.mesh.periodic) return 0;
    const inside = this.pulses().reduce((sum, { power }) => power.reduce((a, b) => a + b, sum), 0);
    return this.state.lost[0] + (sumOfSquares(this.state.field) / this.mesh.perSlice - inside);
  }

  slip(distance: number): void {
    const { field, slippage, lost } = this.state;
    const { perSlice, periodic } = this.mesh;
    slippage[0] += (perSlice * distance) / this.electrons.beam.window.spacing;
    const whole = Math.round(slippage[0]);
    slippage[0] -= whole;
    lost[0] += shiftField(field, 2 * this.lights.length * whole, periodic) / perSlice;
  }

  interact(interaction: Interaction): void {
    const { engine, tasks, struct } = this.electrons;
    const step = this.electrons.prepare(interaction);
    this.mesh.origin = this.origin;
    engine.parallel("radiateLineBeamlets", tasks, struct, step, this.mesh);
    engine.call("advanceLineNodes", struct, step, this.mesh);
    engine.parallel("kickLineBeamlets", tasks, struct, step, this.mesh, this.scratch);
  }

  /** The amplitude is interpolated. The power is the mean of the cells that the slice overlaps, which keeps the energy. */
  pulses(): Pulse[] {
    const { origin, lights } = this;
    const { perSlice, nodes } = this.mesh;
    const { field } = this.state;
    const places = Float64Array.from({ length: this.electrons.beam.window.slices }, (_, i) => origin + i * perSlice);
    return lights.map(({ harmonic }, h) => {
      const at = (node: number, part: number): number =>
        field[2 * ((((node % nodes) + nodes) % nodes) * lights.length + h) + part];
      const [re, im] = [0, 1].map((part) =>
        places.map((place) => {
          const node = Math.floor(place);
          return at(node, part) + (place - node) * (at(node + 1, part) - at(node, part));
        }),
      );
      const power = places.map((place) => {
        const [from, to] = [place - perSlice / 2, place + perSlice / 2];
        let sum = 0;
        for (let node = Math.round(from); node - 0.5 < to; node++) {
          sum += (Math.min(to, node + 0.5) - Math.max(from, node - 0.5)) * (at(node, 0) ** 2 + at(node, 1) ** 2);
        }
        return sum / perSlice;
      });
      return { harmonic, re, im, power };
    });
  }

  /** The place of slice 0, in cells from node 0. */
  private get origin(): number {
    return this.margin - this.state.slippage[0];
  }
}
