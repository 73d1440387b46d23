# 100 A of 1 GeV protons in a FODO channel, where space charge lowers the phase advance from 87° to 74° a cell.
# After J. Qiang, Phys. Rev. Accel. Beams 20, 014203 (2017).
formatVersion: 1
title: FODO channel with space charge

variables:
  strength: 29.58865 1/m^2

# Without Twiss values, the beam is matched to the lattice and to its own space charge.
beam:
  kind: ring
  species: proton
  kineticEnergy: 1 GeV
  current: 100 A
  particles: 20000
  x: { emittance: 1 um, offset: 20 um }

stages:
  - kind: ring
    name: channel
    turns: 500
    step: 10 cm
    spaceCharge: { model: gridless, width: 10 mm, height: 10 mm, modes: [15, 15] }
    elements:
      QF: { kind: quadrupole, length: 10 cm, k1: $strength }
      QD: { kind: quadrupole, length: 10 cm, k1: -$strength }
      D: { kind: drift, length: 20 cm }
    # A turn is one cell here. For a ring of ten, name the cell under `lines`, and write `line: [10*cell]`.
    line: [D, QF, 2*D, QD, D]
