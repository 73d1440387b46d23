# An infrared laser at 3 µm that starts from a bunched beam. README.md runs it with three models.
formatVersion: 1
title: Infrared free-electron laser

beam:
  kind: fel
  current: 88.2 A
  kineticEnergy: 50.798 MeV
  length: 100.5 um
  ends: 6 um # a sharp end would radiate more than the bunching does
  bunching: 0.01
  x: { emittance: 1 nm, beta: 6788 m } # cold, and 260 µm wide

stages:
  - kind: fel
    name: laser
    model: fdtd
    shotNoise: none
    sliceSpacing: 1
    particles: 320
    elements:
      undulator: { kind: undulator, period: 3 cm, periods: 180, K: 1.417 }
