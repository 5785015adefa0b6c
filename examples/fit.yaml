# Fits a correction to Neuber's rule. The new formula is in the report, and in fits/.
studies:
  shoulder:
    specimen: stepped-bar
    set: {section: flat, load: tension, large: 1}
    sweep:
      small: [0.5, 0.6, 0.7, 0.8, 0.9]
      radius: {from: 0.02, to: 0.2, count: 5, scale: log}
    solvers: [fem]
    fit:
      base: neuber-fillet
      variables: {x: ln(radius / large), y: sqrt(1 - small / large)}
      degrees: {x: 2, y: 2}
