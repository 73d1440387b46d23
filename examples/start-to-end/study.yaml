# From the cathode to ultraviolet light. README.md explains the machine.
formatVersion: 1
title: From cathode to light

variables:
  chirpPhase: -22 deg # before the crest, so that the head gets less energy
  bend: 8.3 deg

beam:
  kind: cathode
  charge: 250 pC
  particles: 20000
  meanTransverseEnergy: 0.25 eV
  spot: { kind: uniform, radius: 0.55 mm }
  pulse: { kind: flat-top, duration: 9 ps, rise: 1 ps }

stages:
  - kind: linac
    name: injector
    end: 8.5 m
    spaceCharge: { mesh: [16, 16, 32] }
    statistics: { every: 20, atCentroid: true }
    elements:
      gun: { kind: cavity, file: gun.csv, field: 110 MV/m, frequency: 2.856 GHz, phase: -3.3 deg }
      solenoid: { kind: solenoid, at: 0 m, file: solenoid.csv, field: 0.222 T }
      longerSteps: { kind: time-step, at: 0.45 m, timeStep: 10 ps }
      booster: { kind: cavity, at: 1.4 m, file: s-band.csv, field: 40 MV/m, frequency: 2.856 GHz }
      S1:
        &chirping {
          kind: cavity,
          at: 2.7 m,
          file: s-band.csv,
          field: 70 MV/m,
          frequency: 2.856 GHz,
          phase: $chirpPhase,
        }
      S2: { <<: *chirping, at: 4.0 m }
      S3: { <<: *chirping, at: 5.3 m }
      S4: { <<: *chirping, at: 6.6 m }
      shorterSteps: { kind: time-step, at: 7.9 m, timeStep: 2 ps }
      lineariser: { kind: cavity, at: 8 m, file: x-band.csv, field: 100 MV/m, frequency: 11.424 GHz, phase: 180 deg }

  - kind: linac
    name: compressor
    timeStep: 10 ps
    end: 14.6 m
    spaceCharge: { mesh: [16, 16, 64] }
    statistics: { every: 10 }
    elements:
      heater: { kind: heater, at: 8.55 m, rms: 0.02 }
      Q1: { kind: quadrupole, at: 8.6 m, length: 12 cm, gradient: -2.7 T/m }
      Q2: { kind: quadrupole, at: 9.1 m, length: 12 cm, gradient: 2.6 T/m }
      B1:
        &dipole {
          kind: dipole,
          at: 9.5 m,
          length: 20 cm,
          gap: 2 cm,
          csr: true,
          angle: $bend,
          faceAngles: [0 deg, $bend],
        }
      B2: { <<: *dipole, at: 10.5 m, angle: -$bend, faceAngles: [-$bend, 0 deg] }
      B3: { <<: *dipole, at: 11.1 m, angle: -$bend, faceAngles: [0 deg, -$bend] }
      B4: { <<: *dipole, at: 12.1 m, angle: $bend, faceAngles: [$bend, 0 deg] }
      M1: { kind: quadrupole, at: 13.08 m, length: 12 cm, gradient: -9.7 T/m }
      M2: { kind: quadrupole, at: 13.48 m, length: 12 cm, gradient: 15.3 T/m }
      M3: { kind: quadrupole, at: 13.88 m, length: 12 cm, gradient: -11.5 T/m }

  - kind: fel
    name: laser
    sliceSpacing: 4
    gridReach: 3.6 mm # the light spreads quickly once it has saturated
    gridPoints: 161
    saveField: false
    elements:
      undulator: { kind: undulator, period: 25 mm, periods: 40, K: 1.8 }
      gap: { kind: drift, length: 10 cm }
      quad: { kind: quadrupole, length: 10 cm, k1: 5.5 } # the undulators focus in y
    lines:
      cell: [undulator, gap, quad, gap]
    line: [6*cell]
