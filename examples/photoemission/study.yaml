# A 50 fs pulse frees 1.3e8 electrons from gold. Their own field and that of their holes drive most of them back.
formatVersion: 1
title: Photoemission from gold

beam:
  kind: cathode
  charge: 20.83 pC
  particles: 5000
  threeStep: { photonEnergy: 4.65 eV, workFunction: 4.45 eV, fermiEnergy: 5 eV }
  spot: { kind: gaussian, sigma: 96.5 um }
  pulse: { kind: gaussian, sigma: 21.23 fs, cut: 3 }

stages:
  - kind: n-body
    name: emission
    duration: 100 ps
    timeStep: 1 fs
    stepGrowth: 0.03
    longestStep: 1 ps
    electricField: [0, 0, -0.28 MV/m]
    spaceCharge: { model: direct, coreRadius: 2 um }
    cathode: { steps: 32, holes: true }
