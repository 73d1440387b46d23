/** Short decks and a study that between them use every feature of the time-based tracker. */
import { resolve } from "node:path";
import { deck, fourierFile, MASS, withParticles } from "../support/decks.ts";

const noise = (i, n) => Math.sin(n * i * i + n);
const rowsOf = (count, row) => Array.from({ length: count }, (_, i) => row(i, i / count));
const drift = (length, at = 0) => `${length} 0 0 0 ${at} 0.05 /`;
const THREE_D = "0 0 0 -5 0 0 -1000 /";

/** The particles are in the order of their emission. */
const gun = {
  ...withParticles(
    rowsOf(200, (i, part) => [
      1e-3 * noise(i, 1),
      1e-3 * noise(i, 2),
      1e-3 * noise(i, 3),
      1e-3 * noise(i, 4),
      -4e-9 * (part + 0.01),
      2e-3 + 1e-3 * noise(i, 5),
    ]),
    ["0 0 0 -18 1 /", "0 0 0 -5 0 0 2e-4 /", "0.03 0 0 105 0 -1e7 0 0 1 0.05 /", "0 0 0 -99 0 0 1e-3 /"],
    {
      particles: "1 200 1 0 2 1 0.005",
      source: "16 0 0 10 7e-12",
      beam: `0.01 1 ${MASS} -1 1e9 0`,
      steps: "2e-12 100 1",
    },
  ),
  rfdata1: fourierFile("E", [2], 0.03),
};

/** The first bunch is in the order of x, so the collimator takes whole shares. The second is too small for all ranks. */
function line(restart) {
  const lattice = [
    THREE_D,
    "0 0 0 -1 0 0.002 1e-4 1e-3 0 0 0 0 /",
    "0 0 0 -12 0.004 /",
    "0 0 0 -16 0.006 0.01 /",
    "0 0 0 -11 0 0.01 -1 2e-4 -1 1 1 /",
    "0 0 0 -17 0.014 0.3 /",
    "0 -1 0 -6 0 0 0.005 0.03 0.0116 0.0292 0.035 /",
    "0 0 0 -13 0.01 0.03 0 0.0025 0.005 4 0.01 2 2 /",
    "0 7 101 -2 0 0 0.02 /",
    "0 5 111 -9 0 0 0.02 /",
    "0 0 900 -3 0 0 0.03 /",
    "0 0 0 -7 0 0 0.04 /",
    "0 0 0 -4 0 0 0.05 2e-11 /",
    "0.1 0 0 0 0 0.001 /",
    "0.22 0 0 4 0.1 0 0.340901804808 1 0.005 /",
    drift(0.03, 0.32),
  ];
  const rows = (count) =>
    rowsOf(count, (i, part) => [
      1e-3 * (2 * part - 1),
      1e-2 * noise(i, 2),
      1.1e-3 * noise(i, 3),
      1e-2 * noise(i, 4),
      1e-4 * noise(i, 5),
      200 + noise(i, 6),
    ]);
  const header = { steps: "1e-11 1000 2", source: `16 ${restart} 0 -1 0`, beam: `0.1 1 ${MASS} -1 1e9 0` };
  const second = withParticles(rows(3), lattice, header);
  const identity = rowsOf(6, (a) => rowsOf(6, (b) => (a === b ? 1 : a === 1 && b === 0 ? 0.01 : 0)).join(" "));
  return {
    ...withParticles(rows(600), lattice, header),
    "ImpactT2.in": second["ImpactT.in"],
    "partcl2.data": second["partcl.data"],
    "linearmap.in": identity.join("\n"),
    rfdata1: [
      1, 200.0025, 0, 0, 0, 0.02, -0.20271, 0.2025066, -0.20271, 0.2229134, 0.02, 0.02, 0, 4.5, 0, 0, 0, 0, 0, 0, 0.01,
      0.21,
    ].join("\n"),
  };
}

/** Enough to be sorted, and for several rounds of output on two ranks. */
const large = {
  "ImpactT.in": deck([THREE_D, "0 0 0 -11 0 0.0102 1.5e-3 0 0 0 11 /", "0 3 101 -2 0 0 0.0106 /", drift(0.011)], {
    particles: "1 70000 1 0 1 0 0",
    mesh: "32 32 16 1 0.1 0.1 100",
    beam: `0.1 1 ${MASS} -1 1e9 0`,
  }),
};

const study = {
  formatVersion: 1,
  beam: {
    kind: "cathode",
    charge: "20 pC",
    particles: 300,
    meanTransverseEnergy: "0.25 eV",
    spot: { kind: "uniform", radius: "0.5 mm" },
    pulse: { kind: "flat-top", duration: "5 ps", rise: "1 ps" },
  },
  stages: [
    {
      kind: "linac",
      name: "injector",
      timeStep: "10 ps",
      end: 0.2,
      cathode: { steps: 10 },
      spaceCharge: { mesh: [8, 8, 8] },
      elements: {
        gun: {
          kind: "cavity",
          file: resolve("examples/photoinjector/gun.csv"),
          field: "110 MV/m",
          frequency: "2.856 GHz",
          phase: "-5 deg",
        },
        slit: { kind: "collimator", at: 0.16, x: [-1, 5e-4], y: [-1, 1] },
        view: { kind: "screen", at: 0.18, every: 3 },
      },
    },
    {
      kind: "linac",
      name: "arc",
      timeStep: "20 ps",
      end: 0.4,
      spaceCharge: { mesh: [8, 8, 8] },
      elements: { bend: { kind: "dipole", at: 0.25, length: 0.1, gap: 0.005, angle: "5 deg", csr: true } },
    },
  ],
};

export const INPUTS = { gun, line: line(0), restart: line(1), large, study: { "study.json": JSON.stringify(study) } };
