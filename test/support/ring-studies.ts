/** Short studies that between them use all that the `ring` and `collider` stages can do. */

/** The names of elements are those of one stage. */
const cellOf = (i) => ({
  elements: {
    [`F${i}`]: { kind: "quadrupole", length: 0.1, k1: 29.6 },
    [`D${i}`]: { kind: "quadrupole", length: 0.1, k1: -29.6 },
    [`O${i}`]: { kind: "drift", length: 0.4 },
  },
  line: [`F${i}`, `O${i}`, `D${i}`, `O${i}`],
});
const rings = (...stages) =>
  stages.map((keys, i) => ({
    kind: "ring",
    name: `ring${i}`,
    ...cellOf(i),
    step: 0.4,
    turns: 2,
    footprint: 20,
    ...keys,
  }));
const pipe = { width: 0.01, height: 0.01 };
const protons = { species: "proton", kineticEnergy: "1 GeV", energySpread: "10 keV" };
const planes = { x: { emittance: 1e-6, offset: 1e-4 }, y: { emittance: 1e-6, offset: -5e-5 } };
const coasting = { kind: "ring", ...protons, current: 30, particles: 301, sampling: "random", ...planes };
const gridless = { model: "gridless", ...pipe, modes: [8, 8] };
const round = (radius) => ({ shape: "round", radius });

const colliding = {
  kind: "twiss",
  species: "electron",
  charge: "1 nC",
  particles: 601,
  kineticEnergy: "5 GeV",
  energySpread: "4 MeV",
  sigmaZ: "5 mm",
  x: { beta: 0.5, emittance: 1e-4 },
  y: { beta: 0.05, emittance: 1e-5 },
};
const collider = {
  kind: "collider",
  turns: 3,
  tunes: [0.58, 0.56],
  synchrotronTune: 0.02,
  mesh: [16, 16],
  footprint: 10,
  displacement: [0.2, 0.1],
  opposing: { species: "positron" },
};
const encounters = [
  { kind: "interaction-point", tuneAdvance: [0.2, 0.3], offset: [1e-5, 0] },
  { kind: "long-range", tuneAdvance: [0.3, 0.4], separation: [30, 0], count: 2 },
];

const studies = {
  coasting: {
    beam: coasting,
    stages: rings(
      { spaceCharge: gridless, turns: 20, aperture: round(1.9e-3) },
      { spaceCharge: { model: "symplectic-pic", ...pipe, mesh: [17, 17] }, match: true },
      { spaceCharge: { model: "conventional-pic", ...pipe, mesh: [17, 17] } },
      { spaceCharge: { model: "sliced", boundary: "open", width: 2e-3, height: 2e-3, mesh: [17, 17] } },
    ),
  },
  bunched: {
    beam: { kind: "twiss", ...protons, charge: "10 nC", particles: 301, sigmaZ: 0.1, x: { beta: 1, emittance: 1e-6 } },
    stages: rings(
      { spaceCharge: { model: "gaussian", gaussians: 2 } },
      { spaceCharge: { model: "gaussian-3d", frozen: true } },
      {
        spaceCharge: {
          model: "sliced",
          boundary: "round",
          radius: 8e-3,
          mesh: [17, 17],
          longitudinalModes: 3,
          corrections: 1,
        },
      },
      {
        spaceCharge: { model: "sliced", boundary: "open", ...pipe, mesh: [17, 17], longitudinalModes: 2, frozen: true },
      },
      { spaceCharge: { model: "symplectic-pic", ...pipe, length: 1, mesh: [9, 9, 9] } },
    ),
  },
  fewerThanRanks: { beam: { ...coasting, particles: 5 }, stages: rings({ spaceCharge: gridless }) },
  allLost: { beam: coasting, stages: rings({ spaceCharge: gridless, aperture: round(1e-6) }) },
  colliding: {
    beam: colliding,
    stages: [
      {
        ...collider,
        name: "sliced",
        slices: 5,
        opposing: { species: "positron", slices: 3, particles: 400, displacement: [0.1, 0.3] },
        crossingAngle: "4 mrad",
        energyKick: true,
        encounters,
        chromaticity: [2, 1],
        dampingTurns: [50, 50, 25],
        betaStar: [0.4, 0.04],
        meshSigmas: 2,
        apertureSigmas: [3, 3],
      },
      { ...collider, name: "thin", turns: 20 },
      { ...collider, name: "lanes", slices: 4 },
      { ...collider, name: "weak", model: "weak-strong", slices: 2, encounters, apertureSigmas: [3, 3] },
    ],
  },
  scraped: {
    beam: { ...colliding, particles: 20 },
    stages: [{ ...collider, name: "ip", slices: 2, apertureSigmas: [1, 1] }],
  },
};

export const RING_STUDIES = Object.fromEntries(
  Object.entries(studies).map(([name, study]) => [name, { formatVersion: 1, ...study }]),
);
