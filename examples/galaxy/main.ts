/** The potential and rotation curve of a disc galaxy, beside the closed form of Miyamoto and Nagai (1975). */
import { createEngine } from "beamlet";
import { planPoisson } from "beamlet/poisson";

const G = 6.6743e-11;
const KILOPARSEC = 3.0857e19;
const MASS = 1e11 * 1.9884e30;
/** The scale length and the scale height of the disc. */
const [A, B] = [3 * KILOPARSEC, 0.6 * KILOPARSEC];

function density(r: number, z: number): number {
  const s = Math.hypot(z, B);
  return (B * B * MASS * (A * r * r + (A + 3 * s) * (A + s) ** 2)) / (4 * Math.PI * Math.hypot(r, A + s) ** 5 * s ** 3);
}

const [n, layers] = [159, 63];
const [h, hz] = [0.5 * KILOPARSEC, 0.25 * KILOPARSEC];
const [middle, midplane] = [(n - 1) / 2, (layers - 1) / 2];
const source = new Float64Array(n * n * layers);
for (let i = 0, at = 0; i < n; i++) {
  for (let j = 0; j < n; j++) {
    const r = h * Math.hypot(i - middle, j - middle);
    for (let k = 0; k < layers; k++) source[at++] = 4 * Math.PI * G * density(r, hz * (k - midplane));
  }
}

const engine = await createEngine();
const solver = planPoisson(engine, {
  shape: [n, n, layers],
  spacing: [h, h, hz],
  boundary: "open",
  kernel: "spectral",
});
const potential = solver.potential(source);
const [pull] = solver.gradient(source);
await engine.close();

// The mass that lies outside the grid is missing from the depth of the potential, but pulls little.
console.log("R (kpc)  potential (km²/s²)  closed form  speed (km/s)  closed form");
for (const cells of [2, 4, 8, 16, 32]) {
  const [r, at] = [cells * h, ((middle + cells) * n + middle) * layers + midplane];
  const distance = Math.hypot(r, A + B);
  const row = [
    r / KILOPARSEC,
    potential[at] / 1e6,
    (-G * MASS) / distance / 1e6,
    Math.sqrt(r * pull[at]) / 1e3,
    (r * Math.sqrt((G * MASS) / distance ** 3)) / 1e3,
  ];
  console.log(row.map((value, i) => value.toFixed(1).padStart([7, 20, 13, 14, 13][i])).join(""));
}
