# An S-band gun, and a solenoid that compensates the emittance of 250 pC. The settings are coarse, for quick runs.
formatVersion: 1
title: Photoinjector

beam:
  kind: cathode
  charge: 250 pC
  particles: 10000
  meanTransverseEnergy: 0.25 eV
  spot: { kind: uniform, radius: 0.55 mm }
  pulse: { kind: flat-top, duration: 9 ps, rise: 1 ps }

stages:
  - kind: linac
    name: injector
    timeStep: 1 ps
    end: 1.5 m
    spaceCharge: { mesh: [16, 16, 16] }
    aperture: { radius: 20 mm }
    statistics: { atCentroid: true }
    elements:
      gun:
        kind: cavity
        file: gun.csv
        field: 110 MV/m
        frequency: 2.856 GHz
        phase: -5 deg # from the crest
        radius: 12 mm
      solenoid:
        kind: solenoid
        at: 0 m
        file: solenoid.csv
        field: 0.217 T
      longerSteps: { kind: time-step, at: 0.45 m, timeStep: 4 ps }
