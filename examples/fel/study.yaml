# A seeded amplifier for 27 nm, in the steady state. Take `seed` away for SASE, or try `model: 1d`.
formatVersion: 1
title: Seeded free-electron laser

beam:
  kind: fel
  current: 500 A
  kineticEnergy: 510 MeV
  energySpread: 100 keV
  x: { emittance: 0.6 um } # matched to the line, since no beta is given

stages:
  - kind: fel
    name: laser
    model: 3d
    seed: { power: 1 kW }
    elements:
      undulator: { kind: undulator, period: 25 mm, periods: 80, K: 1.5 }
      gap: { kind: drift, length: 10 cm }
      QF: { kind: quadrupole, length: 10 cm, k1: 3.5 }
      QD: { kind: quadrupole, length: 10 cm, k1: -2.5 }
    lines:
      cell: [undulator, gap, QF, gap, undulator, gap, QD, gap]
    line: [3*cell]
