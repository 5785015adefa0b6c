# A bracket from a DXF file, which `python examples/draw_bracket.py` writes.
units: {length: mm, stress: MPa}
studies:
  bracket:
    specimen: outline
    set:
      drawing: bracket.dxf
      thickness: 6
      edges:
        - {at: [25, 15], support: pin, name: lower-bolt}
        - {at: [25, 70], support: pin, name: upper-bolt}
        - {at: [111, 15], pin: [0, -2000], name: eye}
        - {at: [42.3, 32.3], name: knee}
      notches: all
      sharp_corners: exclude
    quantities: [peak_stress]
