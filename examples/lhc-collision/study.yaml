# Two proton bunches collide at one interaction point, with the design values of the LHC.
formatVersion: 1
title: LHC-like collision

beam:
  kind: twiss
  species: proton
  charge: 18.425 nC # 1.15e11 protons
  particles: 20000
  kineticEnergy: 7 TeV
  energySpread: 790 MeV
  sigmaZ: 7.55 cm
  x: { beta: 0.55 m, emittance: 3.75 um }

stages:
  # The opposing beam is the mirror image of this one. Give what differs under `opposing`.
  - kind: collider
    name: lhc
    turns: 2048
    tunes: [64.31, 59.32]
    synchrotronTune: 0.0021
    betaStar: [0.55 m, 0.55 m]
    crossingAngle: 285 urad
    collisionFrequency: 31.576 MHz # 2808 bunches at 11245 Hz
    slices: 3
    mesh: [64, 64]
    # A tenth of the size, so that the σ and π modes stand out in the spectra.
    displacement: [0.1, 0.1]
