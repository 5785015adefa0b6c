# A lever from a STEP assembly, pulled by its pin. First: python examples/draw_lever.py
format: 1
units: {length: mm, stress: MPa}

studies:
  lever:
    specimen: solid
    set:
      model: lever.step
      part_at: [0, 20, 4] # the lever, and not its pin
      faces:
        - {at: [0, 0, 4], support: all}
        - {at: [5, 80, 4], pin: [1 kN, 4 kN, 0], name: eye}
        - {at: [6, 42, 4], name: window}
      notches: all
    quantities: [peak_stress]
    accuracy: 2%
