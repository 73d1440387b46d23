/** The closed forms of the means over a period, against quadrature of their definition (27). */
import { periodIntegrals } from "../../src/fel/generalised/integrals.ts";
import { integrate } from "../../src/numerics/quadrature.ts";
import { below, type Check, quoted } from "../check.ts";

type Complex = readonly [re: number, im: number];

/** `slip` is θ̇/ku. */
function mean(f: (u: number) => number, h: number, xi: number, zeta: number = 0, slip: number = 0): Complex {
  const phase = (u: number): number => h * (slip * (u - Math.PI) - xi * Math.sin(2 * u) - zeta * Math.sin(u) - u);
  const part = (wave: (angle: number) => number): number => {
    let sum = 0;
    for (let i = 0; i < 4; i++)
      sum += integrate((u) => f(u) * wave(phase(u)), (i * Math.PI) / 2, ((i + 1) * Math.PI) / 2);
    return sum / (2 * Math.PI);
  };
  return [part(Math.cos), part(Math.sin)];
}

function slope(f: (change: number) => Complex): Complex {
  const change = 1e-5;
  const [above, under] = [f(change), f(-change)];
  return [(above[0] - under[0]) / (2 * change), (above[1] - under[1]) / (2 * change)];
}

/** The largest error of any term. */
export function integralError(h: number, xi: number): number {
  const { cosine, one, sine, sineCosine, sineCosinePerZeta, sineCosineSquared } = periodIntegrals(h, xi);
  const pairs: [Complex, Complex][] = [
    [mean(Math.sin, h, xi), [0, sine]],
    [slope((change) => mean((u) => Math.sin(u) * Math.cos(u), h, xi, change)), [0, sineCosinePerZeta]],
    [mean((u) => Math.sin(u) * Math.cos(u), h, xi), [0, sineCosine]],
    [mean((u) => Math.sin(u) * Math.cos(u) ** 2, h, xi), [0, sineCosineSquared]],
  ];
  for (const [f, terms] of [
    [Math.cos, cosine],
    [() => 1, one],
  ] as const) {
    pairs.push(
      [mean(f, h, xi), [terms.value, 0]],
      [slope((change) => mean(f, h, xi + change)), [terms.perXi, 0]],
      [slope((change) => mean(f, h, xi, change)), [terms.perZeta, 0]],
      [slope((change) => mean(f, h, xi, 0, change)), [-h * terms.ramp, 0]],
      [mean((u) => (u - Math.PI) * f(u), h, xi), [0, terms.ramp]],
    );
  }
  return Math.max(...pairs.map(([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1])));
}

export function integralChecks(): Check[] {
  const xi = 1.5 ** 2 / (4 + 2 * 1.5 ** 2);
  const [first, second, third] = [1, 2, 3].map((h) => periodIntegrals(h, xi));
  return [
    ...[1, 2, 3, 4].map((h) => below(`H1 closed forms against quadrature, h = ${h}`, integralError(h, xi), 1e-6)),
    quoted("H1 ∫C, h = 1", first.cosine.value, "0.425681"),
    quoted("H1 ∫C, h = 3", third.cosine.value, "-0.145903"),
    quoted("H1 ∫1, h = 2", second.one.value, "-0.255540"),
    quoted("H1 Im ∫SC, h = 2", second.sineCosine, "-0.224231"),
    quoted("H1 Im ∫SC², h = 1", first.sineCosineSquared, "-0.154531"),
  ];
}
