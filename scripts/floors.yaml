# For try_floors.sh: a little of all that the dependencies are used for.
units: {length: mm, stress: MPa}
studies:
  outcomes:
    specimen: stepped-bar
    set: {section: round, load: torsion, large: 40, radius: ratio * small}
    sweep: {small: [20, 28, 36]}
    variables: {ratio: [0.02, 0.05, 0.2]}
    solvers: [fem]
    limit: {formula: pilkey, over: ratio, tolerance: 2%}
    envelope: {formula: din-743, tolerance: 2%, confirm: 2}
    fit: {form: 1 + a * (radius / small) ** b, coefficients: {a: 0.2, b: -0.5}, objective: safe}
  workbook:
    specimen: stepped-bar
    set: {section: round, load: combined, large: 40, small: 30, radius: 2, torque: 1.5 * Tq}
    cases: loads.xlsx
  table:
    specimen: notched-bar
    set: {section: round, load: bending, large: 12, small: 9, radius: 0.5}
    cases: [{name: grooved}]
    fatigue: {strength: 600, critical_distance: 0.2, tests: lab}
  life:
    specimen: cracked-strip
    set: {width: 20, load: tension}
    life: {first: 1, last: 8, c: 3e-13, m: 3, stress_range: 80}
  spectrum:
    specimen: cracked-strip
    set: {width: 20, load: tension, residual: [[0, 50], [20, -50]]}
    life: {first: 1, last: 2, law: walker, c: 3e-13, m: 3, gamma: 0.5, spectrum: [0, 80, 20, 60]}
  drawing:
    specimen: outline
    set:
      drawing: examples/bracket.dxf
      edges: [{at: [25, 15], support: pin}, {at: [25, 70], support: pin}, {at: [111, 15], pin: [0, -9]}]
      notches: all
      sharp_corners: exclude
    quantities: [peak_stress]
  model:
    specimen: solid
    set:
      model: examples/lever.step
      part_at: [0, 20, 4]
      faces: [{at: [0, 0, 4], support: all}, {at: [5, 80, 4], pin: [1, 4, 0], name: eye}]
    quantities: [peak_stress]
    accuracy: 5%
fatigue_tests:
  lab: {table: examples/fatigue-tests.csv, plain: plain}
