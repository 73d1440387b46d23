/** The usual scheme: the light is constant over a slice, and moves on by whole slices. */
import { LINE_WORK_BYTES } from "../../compute/generated/kernels.ts";
import type { Arena, Scratch } from "../../compute/memory.ts";
import type { Pulse } from "../model.ts";
import { type Electrons, type Interaction, type Light, type Scheme, seededField, shiftField } from "./scheme.ts";

const STAGES = { "energy-conserving": 1, rk2: 2, rk4: 4 } as const;

export type SliceIntegrator = keyof typeof STAGES;

export class SliceScheme implements Scheme {
  /** `slippage` is what the light is still due, in slices. */
  readonly state: Readonly<Record<"field" | "slippage" | "lost", Float64Array>>;
  private readonly electrons: Electrons;
  private readonly lights: readonly Light[];
  private readonly stages: number;
  private readonly periodic: boolean;
  private readonly scratch: Scratch;

  constructor(
    arena: Arena,
    electrons: Electrons,
    lights: readonly Light[],
    integrator: SliceIntegrator,
    periodic: boolean,
  ) {
    const { window, first } = electrons.beam;
    const places = Array.from({ length: window.slices }, (_, i) => window.start + i * window.spacing);
    const fullest = places.reduce((most, _, i) => Math.max(most, first[i + 1] - first[i]), 0);
    this.electrons = electrons;
    this.lights = lights;
    this.stages = STAGES[integrator];
    this.periodic = periodic;
    this.scratch = arena.scratch(LINE_WORK_BYTES * (fullest + 2) * (lights.length + 1));
    this.state = {
      field: seededField(arena, lights, places),
      slippage: new Float64Array(1),
      lost: new Float64Array(1),
    };
  }

  get escaped(): number {
    return this.state.lost[0];
  }

  slip(distance: number): void {
    const { field, slippage, lost } = this.state;
    const { timeDependent, spacing } = this.electrons.beam.window;
    if (!timeDependent) return;
    slippage[0] += distance / spacing;
    // Half a slice is common, and rounding errors must not decide which way it goes.
    const whole = Math.round(slippage[0] - 1e-6);
    slippage[0] -= whole;
    lost[0] += shiftField(field, 2 * this.lights.length * whole, this.periodic);
  }

  interact(interaction: Interaction): void {
    const { engine, tasks, struct } = this.electrons;
    const step = this.electrons.prepare(interaction);
    engine.parallel("advanceLineSlices", tasks, struct, step, this.stages, this.state.field, this.scratch);
  }

  pulses(): Pulse[] {
    const { field } = this.state;
    const slices = new Float64Array(this.electrons.beam.window.slices);
    return this.lights.map(({ harmonic }, h) => {
      const [re, im] = [0, 1].map((part) => slices.map((_, i) => field[2 * (i * this.lights.length + h) + part]));
      return { harmonic, re, im, power: re.map((_, i) => re[i] ** 2 + im[i] ** 2) };
    });
  }
}
