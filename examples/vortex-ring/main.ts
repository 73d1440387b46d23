/** The velocity field of a vortex ring with a Gaussian core, and its speed beside the formula of Saffman (1970). */
import { createEngine } from "beamlet";
import { planPoisson } from "beamlet/poisson";

/** In m, m and m²/s. */
const [RADIUS, CORE, CIRCULATION] = [0.05, 0.005, 0.02];
const [n, layers, h] = [95, 31, 0.0015];
const [middle, midplane] = [(n - 1) / 2, (layers - 1) / 2];

function vorticity(r: number, z: number): number {
  return (CIRCULATION / (Math.PI * CORE ** 2)) * Math.exp(-((r - RADIUS) ** 2 + z * z) / CORE ** 2);
}

// u = ∇ × A with ∇²A = −ω, and ω points round the ring.
const source = [0, 1, 2].map(() => new Float64Array(n * n * layers));
for (let i = 0, at = 0; i < n; i++) {
  for (let j = 0; j < n; j++) {
    const [r, angle] = [h * Math.hypot(i - middle, j - middle), Math.atan2(j - middle, i - middle)];
    for (let k = 0; k < layers; k++, at++) {
      source[0][at] = vorticity(r, h * (k - midplane)) * Math.sin(angle);
      source[1][at] = -vorticity(r, h * (k - midplane)) * Math.cos(angle);
    }
  }
}

const engine = await createEngine();
const solver = planPoisson(engine, { shape: [n, n, layers], spacing: h, boundary: "open", kernel: "spectral" });
const [ux, , uz] = solver.curl(source);
await engine.close();

// The ring's speed is that of the centroid of its impulse, r²ω, here on the half plane y = 0, x > 0.
let [moment, impulse] = [0, 0];
for (let i = middle; i < n; i++) {
  for (let k = 0; k < layers; k++) {
    const [r, z, at] = [h * (i - middle), h * (k - midplane), (i * n + middle) * layers + k];
    moment += vorticity(r, z) * r * (r * uz[at] + 2 * z * ux[at]);
    impulse += vorticity(r, z) * r * r;
  }
}
const thinRing = (CIRCULATION / (4 * Math.PI * RADIUS)) * (Math.log((8 * RADIUS) / CORE) - 0.558);
const centre = uz[(middle * n + middle) * layers + midplane];
console.log(`Speed of the ring: ${(moment / impulse).toFixed(5)} m/s (thin ring: ${thinRing.toFixed(5)})`);
console.log(`Flow at its centre: ${centre.toFixed(5)} m/s (thin ring: ${(CIRCULATION / (2 * RADIUS)).toFixed(5)})`);
