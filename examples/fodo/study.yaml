# A 100 MeV beam, given by its Twiss parameters, in one FODO cell.
formatVersion: 1
title: FODO cell

variables:
  gradient: 4 T/m

beam:
  kind: twiss
  charge: 100 pC
  kineticEnergy: 100 MeV
  energySpread: 20 keV
  sigmaZ: 1 mm
  x: { beta: 3.2 m, emittance: 1 um }
  y: { beta: 0.9 m, emittance: 1 um }

stages:
  - kind: linac
    name: cell
    timeStep: 5 ps
    spaceCharge: { mesh: [16, 16, 16] }
    aperture: { radius: 15 mm }
    # Each element begins where the one before it ends. A negative gradient focuses electrons in x.
    elements:
      QF1: { kind: quadrupole, length: 5 cm, gradient: -$gradient }
      D1: { kind: drift, length: 0.9 m }
      QD: { kind: quadrupole, length: 10 cm, gradient: $gradient }
      middle: { kind: screen }
      D2: { kind: drift, length: 0.9 m }
      QF2: { kind: quadrupole, length: 5 cm, gradient: -$gradient }
