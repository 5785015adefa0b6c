# A shape of your own: the NAFEMS LE1 elliptic membrane, pulled outward by 10 MPa.
# With a nominal stress of 1, kt is the peak stress itself. The benchmark's is 92.7 MPa.
studies:
  membrane:
    specimen: outline
    set:
      boundary:
        - {start: [2000, 0]}
        - {line: [3250, 0], support: y}
        - {arc: [0, 2750], centre: [0, 0], semi_axes: [3250, 2750], normal: 10}
        - {line: [0, 1000], support: x}
        - {arc: [2000, 0], centre: [0, 0], semi_axes: [2000, 1000]}
    cases: [{name: LE1, kt: 92.7}]

  hollow-shaft: # round, and swept through expressions
    specimen: outline
    set:
      section: round
      load: torsion
      boundary:
        - {start: [bore, -60]}
        - {line: [20, -60], support: y}
        - {line: [20, 0]}
        - {line: [15, 0], fillet: 2}
        - {line: [15, 60]}
        - {line: [bore, 60], twist: [1, bore / 15]}
        - {line: [bore, -60]}
    variables:
      bore: [3, 8, 12]

require: {given: 0.1%}
