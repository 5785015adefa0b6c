# A formula of your own: how far off is it, where does it hold, and does the run pass with it?
formulas:
  power-law:
    specimen: stepped-bar
    quantity: kt
    value: 0.938 * (radius / small) ** -0.258
    valid: 0.1 <= radius / small <= 0.3 and load == 'bending'
    claimed: 5%

studies:
  shaft:
    specimen: stepped-bar
    set: {section: round, load: bending, large: 45, small: 30, radius: ratio * small}
    variables:
      ratio: {from: 0.01, to: 0.5, count: 7, scale: log}
    limit: {formula: power-law, over: ratio, tolerance: 10%}

require: {power-law: 10%} # the run fails if it is further off than this in its range
