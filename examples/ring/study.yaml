# A bunch of 1 GeV protons in a ring of twelve FODO cells, held by one cavity.
formatVersion: 1
title: Proton ring

# The beam is matched to the ring and to its own space charge. The energy spread follows from the length.
beam:
  kind: ring
  species: proton
  kineticEnergy: 1 GeV
  charge: 100 nC
  particles: 2000
  sigmaZ: 3 m
  x: { emittance: 5 um, offset: 0.5 mm }

stages:
  - kind: ring
    name: ring
    turns: 300
    step: 2 m
    spaceCharge: { model: gaussian }
    aperture: { shape: round, radius: 5 cm }
    elements:
      QF: { kind: quadrupole, length: 40 cm, k1: 0.72 1/m^2 }
      QD: { kind: quadrupole, length: 40 cm, k1: -0.76 1/m^2 }
      B: { kind: bend, length: 2 m, angle: 15 deg }
      D: { kind: drift, length: 1.3 m }
      # The second harmonic of the revolution.
      RF: { kind: cavity, voltage: 50 kV, frequency: 4.3721 MHz }
    lines:
      cell: [QF, D, B, D, QD, D, B, D]
    line: [12*cell, RF]
