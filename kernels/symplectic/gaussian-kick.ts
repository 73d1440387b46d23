/** Kicks from a beam that is Gaussian across. `across` and `along` turn a field into a change of momentum. */
import { Particles, taskBegin, taskEnd } from "../beam/particles";
import { Scratch, workspace } from "../scratch";
import { accumulate, madd, mul, splat, sub } from "../simd";
import { GAUSSIAN_NODE_DOUBLES, GaussianField, gaussianField, nodeBell } from "./gaussian-field";
import { LINE_TERM_DOUBLES, LineShape, lineShape } from "./line-density";

export const GAUSSIAN_KICK_BYTES: i32 = 80;

/** The potential is φ(x, y)·λ(z). */
export function kickSlicedGaussian(
  task: i32,
  thread: i32,
  field: GaussianField,
  line: LineShape,
  particles: Particles,
  across: f64,
  along: f64,
  scratch: Scratch,
): void {
  const out = workspace(scratch, thread);
  for (let i = taskBegin(task), end = taskEnd(task, particles); i < end; i += 16) {
    gaussianField(field, v128.load(particles.x + i), v128.load(particles.y + i), out);
    lineShape(line, line.terms, v128.load(particles.z + i), out + 48);
    const strength = mul(splat(across), v128.load(out, 48));
    accumulate(particles.px + i, mul(strength, v128.load(out, 16)));
    accumulate(particles.py + i, mul(strength, v128.load(out, 32)));
    accumulate(particles.pz + i, mul(mul(splat(-along), v128.load(out, 64)), v128.load(out)));
  }
}

/** The exact potential: each node of the field has terms of its own in `line`, one set after the other. */
export function kickWholeGaussian(
  task: i32,
  thread: i32,
  field: GaussianField,
  line: LineShape,
  particles: Particles,
  across: f64,
  along: f64,
  scratch: Scratch,
): void {
  const out = workspace(scratch, thread);
  for (let i = taskBegin(task), end = taskEnd(task, particles); i < end; i += 16) {
    const x = sub(v128.load(particles.x + i), splat(field.x));
    const y = sub(v128.load(particles.y + i), splat(field.y));
    const z = v128.load(particles.z + i);
    let alongX = splat(0);
    let alongY = splat(0);
    let slope = splat(0);
    for (let k = 0; k < field.count; k++) {
      const node = field.nodes + <usize>(8 * GAUSSIAN_NODE_DOUBLES * k);
      const bell = mul(v128.load64_splat(node, 16), nodeBell(node, mul(x, x), mul(y, y)));
      lineShape(line, line.terms + <usize>(8 * LINE_TERM_DOUBLES * line.count * k), z, out);
      const term = mul(bell, v128.load(out));
      alongX = madd(term, v128.load64_splat(node), alongX);
      alongY = madd(term, v128.load64_splat(node, 8), alongY);
      slope = madd(bell, v128.load(out, 16), slope);
    }
    accumulate(particles.px + i, mul(splat(across), mul(x, alongX)));
    accumulate(particles.py + i, mul(splat(across), mul(y, alongY)));
    accumulate(particles.pz + i, mul(splat(-along), slope));
  }
}
