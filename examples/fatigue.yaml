# A crack's life, and a notch's fatigue factor beside tests. The tests here are made up.
units: {length: mm, stress: MPa}

studies:
  edge-crack:
    specimen: cracked-strip
    set: {width: 20, load: tension}
    life: {first: 1, last: 8, c: 3e-13, m: 3, stress_range: 80} # C is in mm/cycle and MPa·√mm

  groove:
    specimen: notched-bar
    set: {section: round, load: bending, large: 12, small: 9, radius: 0.5}
    cases: [{name: grooved}]
    fatigue: {strength: 600, critical_distance: 0.2, tests: lab}

fatigue_tests:
  lab: {table: fatigue-tests.csv, plain: plain}
