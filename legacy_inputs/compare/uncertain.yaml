model: study
title: Two pumps or three, with uncertain MTBFs
base: two_pumps.yaml
program: gemjr
factors:
  design:
    levels:
      two: {}
      three:
        components.pump: {count: 3, mtbf: 6000, mttr: 36, crew: shop}
        phases.0.diagram: {series: [motor, valve, {need: 2, of: [pump]}]}
  pump: {scale: components.pump.mtbf, law: {lognormal: {mean: 1, sd: 0.5}}}
  motor: {set: components.motor.mtbf, record: {failures: 4, hours: 250000}}
design: {latin_hypercube: {cases: 50}}
measures: [reliability, mean_availability]
targets:
  goal: {measure: reliability, at_least: 0.6}
