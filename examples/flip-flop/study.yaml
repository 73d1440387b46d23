# Flat electron and positron beams start alike, with ξ = 0.2. One swells vertically, and the other stays small.
# Which one depends on the seed. With less charge and other tunes they stay alike:
#   beamlet run study.yaml --set beam.charge=2.88nC --set factory.tunes=[0.53,0.65]
formatVersion: 1
title: Flip-flop

beam:
  kind: twiss
  species: electron
  charge: 7.198 nC
  particles: 5000
  kineticEnergy: 5 GeV
  energySpread: 4 MeV
  sigmaZ: 1 mm
  x: { beta: 1 m, emittance: 100 um }
  y: { beta: 1 cm, emittance: 1 um }

stages:
  - kind: collider
    name: factory
    turns: 6000
    tunes: [0.58, 0.58]
    dampingTurns: [1000, 1000, 500]
    opposing: { species: positron }
    mesh: [32, 128]
    every: 10
