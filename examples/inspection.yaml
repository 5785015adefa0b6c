# A lug's inspection interval, with and without a compressive residual stress at its hole.
# The loads and that stress are made up. Forman's constants are Schwarmann's, for 7075-T6 sheet.
units: {length: mm, stress: MPa}

studies:
  lug:
    specimen: lug
    set:
      width: 40
      hole: 16
      residual: [[0, -at_bore], [3, 0], [4, at_bore / 5], [12, at_bore / 10]]
    variables: {at_bore: [0, 100]}
    quantities: [k1, k1_residual]
    life:
      first: 0.5
      detectable: 2
      yield_strength: 500
      spectrum: flight.csv
      law: forman
      c: 1.37e-8
      m: 3.02
      c_units: m MPa
      toughness: 63.9 MPa√m
