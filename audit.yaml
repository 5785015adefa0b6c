# The studies of shapes and loads beyond the five papers. `make audit` runs them.
format: 1

studies:
  # Three factors from three charts, put together as if their peaks lay at one point.

  combined-shoulder: &combined
    about: >-
      The textbook's von Mises stress at a shoulder. `tau_over_sigma` is the nominal shear stress over the
      nominal bending stress.
    specimen: stepped-bar
    set: &shaft
      section: round
      load: combined
      large: 1.25
      small: 1
      radius: rho_over_d
      moment: pi / 32
      torque: tau_over_sigma * pi / 16
    variables:
      tau_over_sigma: [0.05, 0.2, 0.5, 1, 2, 5]
      rho_over_d: [0.02, 0.05, 0.1, 0.2]
    limit: {formula: shigley-combined, over: tau_over_sigma, tolerance: 5%}

  combined-groove:
    <<: *combined
    about: The same at a U groove.
    specimen: notched-bar

  combined-all-three:
    about: The same with a force too, pulling and pushing, on solid and hollow shafts.
    specimen: stepped-bar
    set: {section: round, load: combined, large: 40, small: 32, radius: 1.5, moment: 200000}
    sweep:
      force: [-100000, -20000, 20000, 100000]
      torque: [0, 200000, 800000]
      bore: [0, 20]

  # A solid bar's chart, used for a tube on the tube's own nominal stress.

  tube-shoulder: &tube
    about: Where a solid bar's K_t serves a hollow shaft with a shoulder.
    specimen: stepped-bar
    set: {section: round, large: 1.25, small: 1, radius: rho_over_d, bore: bore_over_d}
    sweep: {load: [tension, bending, torsion]}
    variables:
      bore_over_d: [0.2, 0.4, 0.6, 0.75, 0.9]
      rho_over_d: [0.02, 0.05, 0.15]
    quantities: [kt]
    limit: {formula: solid-chart, over: bore_over_d, tolerance: 5%}

  tube-groove:
    <<: *tube
    about: The same with a U groove.
    specimen: notched-bar

  # DIN 743. h is the step's height, or the groove's depth.

  din-shoulder: &din
    about: DIN 743's K_t of a shoulder.
    specimen: stepped-bar
    set: {section: round, large: 1, small: d_over_D, radius: rho_over_h * (1 - d_over_D) / 2}
    sweep: {load: [tension, bending, torsion]}
    variables:
      rho_over_h: [0.03, 0.1, 0.3, 1, 3]
      d_over_D: [0.5, 0.67, 0.8, 0.9, 0.97]
    quantities: [kt, gradient]
    limit: {formula: din-743, over: rho_over_h, tolerance: 5%}

  din-groove:
    <<: *din
    about: DIN 743's K_t of a U groove.
    specimen: notched-bar

  din-gradient-shoulder:
    <<: *din
    about: DIN 743's stress gradient at a shoulder. One that is too steep is unsafe.
    limit: {formula: din-gradient, over: rho_over_h, tolerance: 10%}

  din-gradient-groove:
    <<: *din
    about: The same at a U groove.
    specimen: notched-bar
    limit: {formula: din-gradient, over: rho_over_h, tolerance: 10%}

  # The notches of real shafts. The standards' sizes are in mm.

  tipton:
    about: Tipton's fits, over their range. The other handbooks are beside them.
    specimen: stepped-bar
    set: {section: round, large: D_over_d, small: 1, radius: rho_over_d}
    sweep: {load: [tension, bending, torsion]}
    variables:
      rho_over_d: [0.002, 0.007, 0.025, 0.09, 0.3]
      D_over_d: [1.01, 1.05, 1.2, 2, 6]
    solvers: [fem]
    quantities: [kt, kt_mises]
    limit: {formula: tipton, over: rho_over_d, tolerance: 2%}

  undercut:
    about: DIN 743 takes an undercut for a plain shoulder. Each size of DIN 509 is on a seat that it is meant for.
    specimen: stepped-bar
    set: {section: round, large: D_over_d * small}
    cases: &undercuts
      - {undercut: E0.2x0.1, small: 3}
      - {undercut: E0.4x0.2, small: 8}
      - {undercut: E0.6x0.2, small: 15}
      - {undercut: E0.6x0.3, small: 70}
      - {undercut: E0.8x0.3, small: 20}
      - {undercut: E1x0.4, small: 200}
      - {undercut: E1.2x0.4, small: 90}
      - {undercut: E1x0.2, small: 45}
      - {undercut: E1.2x0.2, small: 25}
      - {undercut: E1.6x0.3, small: 60}
      - {undercut: E2.5x0.4, small: 100}
      - {undercut: E4x0.5, small: 150}
    sweep: {load: [tension, bending, torsion]}
    variables: {D_over_d: [1.1, 1.33]}
    solvers: [fem]
    quantities: [kt, gradient]
    units: &metric {length: mm, stress: MPa}

  ring-groove:
    about: Shigley's first estimates on DIN 471's grooves, with the greatest radius that it allows.
    specimen: notched-bar
    set: {section: round, groove: din-471}
    sweep:
      large: &ring-sizes [3, 5, 9, 12, 17, 25, 35, 50, 65, 100, 150, 260]
      load: [tension, bending, torsion]
    quantities: [kt]
    units: *metric

  ring-groove-sharp:
    about: The same with corners of 0.1 mm, as a usual grooving tool leaves them.
    specimen: notched-bar
    set: {section: round, groove: din-471, radius: 0.1}
    sweep: {large: [17, 35, 65, 100, 150], load: [bending, torsion]}
    solvers: [fem]
    quantities: [kt]
    units: *metric

  narrow-collar:
    about: Each shoulder of a collar, taken as if it stood alone. l is the collar's length, and h its height.
    specimen: shaft
    set:
      segments:
        - {diameter: 1, length: 3, fillet: rho_over_d}
        - {diameter: D_over_d, length: l_over_h * (D_over_d - 1) / 2}
        - {diameter: 1, length: 3, fillet: rho_over_d}
    sweep: {load: [tension, bending, torsion]}
    cases: [{D_over_d: 1.2, rho_over_d: 0.02}, {D_over_d: 1.5, rho_over_d: 0.1}]
    variables: {l_over_h: [0.25, 0.5, 1, 2, 4, 8, 16]}
    solvers: [fem]
    quantities: [kt]
    limit: {formula: lone-shoulder, over: l_over_h, tolerance: 5%}

  # What a handbook's K_t does to the safety factor. Each shaft is of 34CrMo4, and rotates under
  # nominal stresses of about 100 MPa in bending and a steady 50 MPa in torsion.

  safety-shoulder: &safety
    about: DIN 743 with its own K_t, and Goodman's criterion with Pilkey's, at a shoulder.
    specimen: stepped-bar
    set:
      <<: &rotating
        section: round
        load: combined
        moment: 100 * pi * small ** 3 / 32
        torque: 50 * pi * small ** 3 / 16
      large: D_over_d * small
      small: 40
      radius: rho_over_d * small
    variables: {rho_over_d: [0.0125, 0.025, 0.05, 0.1, 0.2], D_over_d: [1.05, 1.1, 1.25, 1.5, 2]}
    solvers: [fem]
    quantities: [peak_mises]
    units: *metric
    safety: &both-books
      <<: &goodman {method: de-goodman, strength: 1000, yield_strength: 800, finish: machined}
      method: [din-743, de-goodman]
      steel: quenched-tempered
      roughness: 6.3

  safety-shoulder-roark:
    <<: *safety
    about: Goodman's criterion with Roark's K_t.
    safety: {<<: *goodman, handbook: roark}

  safety-shoulder-tipton:
    <<: *safety
    about: The same with Tipton's.
    safety: {<<: *goodman, handbook: tipton}

  safety-u-groove:
    <<: *safety
    about: DIN 743's and Pilkey's K_t at a U groove.
    specimen: notched-bar

  safety-undercut:
    <<: *safety
    about: The same at DIN 509's undercuts, which both take for shoulders.
    set: {<<: *rotating, large: D_over_d * small}
    cases: *undercuts
    variables: {D_over_d: [1.1, 1.33]}

  safety-ring-groove:
    <<: *safety
    about: DIN 743's tested factor, and Shigley's first estimates, at DIN 471's grooves.
    specimen: notched-bar
    set: {<<: *rotating, groove: din-471, moment: 100 * pi * large ** 3 / 32, torque: 50 * pi * large ** 3 / 16}
    sweep: {large: *ring-sizes}
    variables: {}

  gearbox-shaft:
    about: A whole shaft on two bearings, by both solvers.
    specimen: shaft
    set:
      segments:
        - {diameter: 30, length: 40, name: bearing-seat, undercut: E0.8x0.3}
        - {diameter: 40, length: 12}
        - {diameter: 34, length: 70, name: gear-seat, fillet: 1, groove: {at: 45, standard: din-471}}
      load: combined
      bearings: [20, 115]
      loads: [{at: 75, radial: [8000, 3000], torque: 600000}, {at: 0, torque: -600000}]
    units: *metric
    safety: *both-books

  # Where the handbooks' shoulder fits are within 5 %, inside the range of h/ρ that both books state.

  pilkey-round-tension: &handbook
    about: What governs the error of the handbook's fit for this shoulder.
    specimen: stepped-bar
    set: &shoulder
      section: round
      load: tension
      large: 1
      small: d_over_D
      radius: (1 - d_over_D) / 2 / h_over_rho
    variables: &shoulders
      h_over_rho: [0.25, 0.5, 1, 2, 3, 5, 8, 13, 20]
      d_over_D: [0.33, 0.5, 0.6, 0.7, 0.8, 0.87, 0.93, 0.97]
      rho_over_d: radius / small
    solvers: [fem]
    quantities: [kt]
    envelope: &pilkey {formula: pilkey, tolerance: 5%, candidates: [rho_over_d, h_over_rho, d_over_D]}
  pilkey-round-bending: &round-bending {<<: *handbook, set: {<<: *shoulder, load: bending}}
  pilkey-round-torsion: &round-torsion
    <<: *handbook
    set: {<<: *shoulder, load: torsion}
    variables: {<<: *shoulders, h_over_rho: [0.25, 0.5, 1, 2, 3, 4]}
  pilkey-flat-tension: &flat-tension {<<: *handbook, set: {<<: *shoulder, section: flat}}
  pilkey-flat-bending: &flat-bending {<<: *handbook, set: {<<: *shoulder, section: flat, load: bending}}

  roark-round-tension: {<<: *handbook, envelope: &roark {<<: *pilkey, formula: roark}}
  roark-round-bending: {<<: *round-bending, envelope: *roark}
  roark-round-torsion: {<<: *round-torsion, envelope: *roark}
  roark-flat-tension: {<<: *flat-tension, envelope: *roark}
  roark-flat-bending: {<<: *flat-bending, envelope: *roark}

  # The notch factor from the gradient, beside the other rules and beside tests.

  support-factors:
    about: The support factors on Ôno's V-notched shafts, with his steel's strengths.
    specimen: notched-bar
    set: {section: round, load: bending, large: 12, small: 8.6, radius: 0.1, angle: 45}
    cases: [{name: 45V-1}, {name: 45V-2, pitch: 10}]
    quantities: [kt, gradient]
    units: {length: mm, stress: kgf/mm2}
    fatigue: {strength: 52.2, yield_strength: 34.5, tests: ono}

  support-by-size:
    about: The rules for the notch factor beside each other, as one shoulder is scaled.
    specimen: stepped-bar
    set: {section: round, load: bending, large: 1.25 * small, radius: small / 20}
    sweep: {small: [5, 10, 20, 50, 100, 200]}
    quantities: [kt, gradient]
    units: {length: mm, stress: MPa}
    fatigue: {strength: 900, yield_strength: 700}

  # Holes. All are on the gross stress.

  hole-off-centre: &off-centre
    about: Sjöström's hole near an edge. c runs from the hole's centre to that edge.
    specimen: holed-plate
    set: &off
      width: 1
      offset: 0.5 - c_over_W
      semi_across: a_over_c * c_over_W
      semi_along: semi_across
    variables:
      a_over_c: [0.1, 0.3, 0.5, 0.65, 0.8]
      c_over_W: [0.05, 0.15, 0.3, 0.45]
    quantities: [kt_gross]
    limit: {formula: sjostrom, over: a_over_c, tolerance: 2%}

  hole-off-centre-bent:
    <<: *off-centre
    about: Isida's, in bending, on the side that is stretched.
    set: {<<: *off, load: bending}
    limit: {formula: isida-bending, over: a_over_c, tolerance: 2%}

  hole-bent:
    about: Heywood's central hole in bending.
    specimen: holed-plate
    set: {width: 1, load: bending, semi_across: d_over_W / 2, semi_along: semi_across}
    variables: {d_over_W: [0.05, 0.2, 0.35, 0.5, 0.65, 0.8]}
    quantities: [kt_gross]
    limit: {formula: heywood-bending, over: d_over_W, tolerance: 2%}

  hole-biaxial:
    about: Kirsch's infinite plate, pulled both ways, beside a finite one.
    specimen: holed-plate
    set: {width: 1, semi_across: d_over_W / 2, semi_along: semi_across}
    sweep: {biaxial: [-1, -0.5, 0.5, 1]}
    variables: {d_over_W: [0.001, 0.05, 0.1, 0.2, 0.4]}
    quantities: [kt_gross]
    limit: {formula: kirsch, over: d_over_W, tolerance: 2%}

  two-holes:
    about: Ling's two holes in a wide plate. Schulz's endless row is often taken for them.
    specimen: holed-plate
    set: {width: 200 * pitch, semi_across: 0.5, semi_along: 0.5, pitch: 1 / d_over_pitch}
    sweep: {row: [along, across]}
    variables: {d_over_pitch: [0.1, 0.3, 0.5, 0.7, 0.8, 0.9]}
    quantities: [kt_gross]
    limit: {formula: ling-pair, over: d_over_pitch, tolerance: 2%}

  # Laminates, of a carbon and epoxy ply.

  laminates:
    about: Tan's correction for a laminate's width.
    specimen: holed-plate
    set: &ply
      e_along: 162
      e_across: 9
      shear: 4.7
      poisson: 0.32
      width: 1
      semi_across: d_over_W / 2
      semi_along: semi_across
    sweep: {layup: ["[0/0]s", "[0/90]s", "[0/0/±45]s", "[0/±45/90]s", "[±45]s"]}
    variables: {d_over_W: [0.05, 0.17, 0.33, 0.5, 0.65, 0.8]}
    quantities: [kt_gross]
    limit: {formula: tan, over: d_over_W, tolerance: 5%}

  fibres-off-axis:
    about: One ply, turned off the load, beside Lekhnitskii's infinite plate.
    specimen: holed-plate
    set: *ply
    sweep: {fibre_angle: [5, 15, 30, 45, 60, 75]}
    variables: {d_over_W: 0.1}
    quantities: [kt_gross]

  laminate-strength:
    about: Whitney and Nuismer's notched strength, beside the same criterion on the solved stress.
    specimen: holed-plate
    set: {<<: *ply, layup: "[0/0/±45]s", width: 20 * d, semi_across: d / 2}
    variables: {d: [2, 6, 20]}
    quantities: [kt, kt_gross]
    units: {length: mm, stress: MPa}
    fatigue: {critical_distance: 2}

  # Lugs, single notches and welded joints.

  lug-square: &lug
    about: A lug with a square end, under a cosine pressure.
    specimen: lug
    set: {width: 1, hole: d_over_W, end_distance: e_over_W}
    variables:
      d_over_W: [0.15, 0.3, 0.45, 0.6, 0.75]
      e_over_W: [0.5, 0.75, 1, 2]
    quantities: [kt]
    limit: {formula: frocht-hill, over: d_over_W, tolerance: 10%}

  lug-round:
    <<: *lug
    about: The same with a round head.
    set: {width: 1, hole: d_over_W}
    variables: {d_over_W: [0.15, 0.3, 0.45, 0.6, 0.75]}
    limit: {formula: hart-smith, over: d_over_W, tolerance: 10%}

  bearing-bypass:
    about: >-
      The stress severity factor, for a fastener's hole in a strip. `transfer` is the fraction of the load
      that the pin takes, and the stress that arrives is 1.
    specimen: holed-plate
    set:
      width: 1
      semi_across: d_over_W / 2
      semi_along: d_over_W / 2
      bearing: transfer / d_over_W
      stress: 1 - transfer
    variables:
      d_over_W: [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6]
      transfer: [0.1, 0.25, 0.5, 1]
    quantities: [peak_stress]
    limit: {formula: severity-niu, over: d_over_W, tolerance: 5%}

  single-notch:
    about: One U notch in a flat bar.
    specimen: notched-bar
    set: {section: flat, sides: 1, large: 1, small: 1 - h_over_W, radius: h_over_W / h_over_rho}
    sweep: {load: [tension, bending]}
    variables:
      h_over_rho: [0.5, 1, 2, 4, 10, 20]
      h_over_W: [0.05, 0.2, 0.35, 0.5]
    quantities: [kt]
    limit: {formula: pilkey, over: h_over_rho, tolerance: 5%}

  load-carrying-joint:
    about: A cruciform joint in mm, with the 1 mm radius of the effective notch stress method.
    specimen: load-carrying-joint
    set: {cross_thickness: thickness, leg: leg_over_t * thickness, radius: 1, gap: thickness}
    sweep: {thickness: [10, 20, 30]}
    variables: {leg_over_t: [0.3, 0.5, 0.7, 0.9, 1.2]}
    quantities: [kt_toe, kt_root]
    limit: {formula: frank-fisher, over: leg_over_t, tolerance: 10%}

  dressed-toe:
    about: A cruciform joint whose toe on the plate is dressed to a larger radius than the upper one.
    specimen: weld-fillet
    set: {thickness: 12, height: 8, length: 12, angle: 45, stem: 20, upper_radius: 1}
    sweep: {radius: [1, 2, 3, 5, 8]}
    quantities: [kt]

  # Cracks. ρ is the radius of the hole or notch that they start from.

  centre-crack: &strip
    about: The secant formula and Tada's for a centre crack, which is 2a long.
    specimen: cracked-strip
    set: {width: 2, load: tension, place: centre, crack: two_a_over_W}
    variables: {two_a_over_W: [0.05, 0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95]}
    limit: {formula: feddersen, over: two_a_over_W, tolerance: 0.3%}

  double-edge-crack:
    <<: *strip
    about: Tada's formula for a crack at each edge.
    set: {width: 2, load: tension, place: both-edges, crack: two_a_over_W}
    limit: {formula: tada-double-edge, over: two_a_over_W, tolerance: 0.5%}

  slanted-crack:
    about: A slanted crack in a wide plate, whose K_I and K_II are known exactly.
    specimen: cracked-strip
    set: {width: 2000, load: tension, place: centre, crack: 1}
    sweep: {angle: [15, 30, 45, 60, 75]}

  nafems-edge-crack:
    about: NAFEMS R0020, test 2.1. Its target is K/σ√(πa) = 3.0.
    specimen: cracked-strip
    set: {width: 20, length: 20, crack: 10, load: tension, stress: 100}
    cases: [{name: target, k1: 1681.5}] # 3.0 × 100 × √(10π)

  compact-tension:
    about: ASTM E399's formula for its compact specimen.
    specimen: compact-tension
    set: {width: 1, crack: a_over_W}
    variables: {a_over_W: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]}
    limit: {formula: srawley, over: a_over_W, tolerance: 0.5%}

  cracked-hole:
    about: Newman's formula for one crack or two at a hole. The share is of the ligament.
    specimen: holed-plate
    set: {width: 2, semi_across: d_over_W, semi_along: d_over_W, crack: share * (1 - d_over_W)}
    sweep: {cracks: [1, 2]}
    variables:
      share: [0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85]
      d_over_W: [0.1, 0.25, 0.5]
    quantities: [k1]
    limit: {formula: bowie-newman, over: share, tolerance: 5%}

  short-crack-hole: &short-hole
    about: Up to what length 1.12·K_t·σ·√(πa) holds at a hole in a wide plate.
    specimen: holed-plate
    set: {width: 40, semi_across: 1, semi_along: 1, crack: a_over_rho}
    sweep: {cracks: [1, 2]}
    variables: &lengths
      a_over_rho: {from: 0.005, to: 2.56, count: 10, scale: log}
    quantities: [k1]
    limit: {formula: short-crack, over: a_over_rho, tolerance: 5%}

  long-crack-hole:
    <<: *short-hole
    about: From what length the hole may be counted as a part of the crack.
    limit: {formula: long-crack, over: a_over_rho, tolerance: 5%}

  short-crack-notch: &short-notch
    about: Up to what length 1.12·K_t·σ·√(πa) holds at U notches, of depth 2 in a width of 20.
    specimen: notched-bar
    set: {section: flat, load: tension, large: 20, small: 16, cracks: 2, crack: a_over_rho * radius}
    sweep: {radius: [0.2, 0.7, 2]}
    variables: *lengths
    quantities: [k1]
    limit: {formula: short-crack, over: a_over_rho, tolerance: 5%}

  long-crack-notch:
    <<: *short-notch
    about: From what length those notches may be counted as a part of the cracks.
    limit: {formula: long-crack, over: a_over_rho, tolerance: 5%}

  lukas-klesnil-notch:
    <<: *short-notch
    about: Lukáš and Klesnil's correction for a short crack at those notches.
    limit: {formula: lukas-klesnil, over: a_over_rho, tolerance: 5%}

  bueckner-notch:
    <<: *short-notch
    about: A flat strip's weight function, used at one of those notches.
    set: {section: flat, load: tension, large: 20, small: 16, crack: a_over_rho * radius}
    limit: {formula: bueckner, over: a_over_rho, tolerance: 5%}

  cracked-lug:
    about: >-
      A lug's life, until K_I reaches the toughness. C, m and the toughness are typical of an
      aluminium alloy, and only an example.
    specimen: lug
    set: {width: 40, hole: 16, stress: 100}
    sweep: {cracks: [1, 2]}
    quantities: [k1]
    units: {length: mm, stress: MPa}
    life: {first: 0.5, toughness: 1000, ratio: 0.1, c: 3e-12, m: 3, stress_range: 90}

  # NASGRO's solutions and Bueckner's weight function, in K and in the life. The lives' constants
  # are typical of an aluminium alloy or of a steel, and only examples.

  nasgro-lug:
    about: NASGRO's lug with one crack. The share is of the ligament.
    specimen: lug
    set: {width: 40, hole: 40 * d_over_W, crack: share * 20 * (1 - d_over_W)}
    variables:
      share: &shares [0.02, 0.1, 0.25, 0.5, 0.7, 0.85]
      d_over_W: [0.2, 0.3, 0.4, 0.5, 0.6, 0.7]
    quantities: [k1]
    limit: {formula: nasgro-lug, over: share, tolerance: 5%}

  nasgro-lug-life:
    about: What that solution's error does to a life, from 2 % of the ligament to 70 %.
    specimen: lug
    set: {width: 40, hole: 40 * d_over_W}
    variables: {d_over_W: [0.2, 0.3, 0.4, 0.5, 0.6, 0.7], ligament: 20 * (1 - d_over_W)}
    quantities: [k1]
    units: &metric {length: mm, stress: MPa}
    life: &along-ligament
      {first: 0.02 * ligament, last: 0.7 * ligament, c: 3e-12, m: 3, stress_range: 40,
       formulas: [nasgro-lug]}

  nasgro-loaded-hole:
    about: NASGRO's hole with a pin and a bypass stress, and one crack.
    specimen: holed-plate
    set: &loaded-hole
      width: 40
      semi_across: 20 * d_over_W
      semi_along: semi_across
      bearing: bearing_over_bypass
      crack: share * 20 * (1 - d_over_W)
    variables:
      share: *shares
      d_over_W: [0.1, 0.25, 0.5]
      bearing_over_bypass: [1, 10]
    quantities: [k1]
    limit: {formula: nasgro-loaded-hole, over: share, tolerance: 5%}

  nasgro-loaded-hole-life:
    about: What that solution's error does to a life, from 2 % of the ligament to 70 %.
    specimen: holed-plate
    set: {<<: *loaded-hole, crack: 0.02 * ligament}
    variables:
      d_over_W: [0.1, 0.25, 0.5]
      bearing_over_bypass: [1, 10]
      ligament: 20 * (1 - d_over_W)
    quantities: [k1]
    units: *metric
    life: {<<: *along-ligament, stress_range: 10, formulas: [nasgro-loaded-hole]}

  bueckner-residual: &residual-strip
    about: >-
      The weight function on a residual stress that balances itself: tension at the faces, and
      compression in the middle. Its shape is made up.
    specimen: cracked-strip
    set: {width: 10, load: tension, residual: &balanced [[0, 200], [3, -85.714], [7, -85.714], [10, 200]]}
    sweep: &depths {crack: [0.1, 0.3, 1, 2, 3, 4, 5]}
    quantities: [k1_residual]

  bueckner-residual-weld:
    <<: *residual-strip
    about: The same at the toe of a cruciform joint, which the weight function takes for a strip.
    specimen: weld-fillet
    set: &stressed-weld
      {thickness: 10, height: 7, length: 10, radius: 1, angle: 45, stem: 20, residual: *balanced}

  bueckner-residual-life: &residual-life
    about: What the weight function does to a life under that stress, in the strip.
    specimen: cracked-strip
    set: {width: 10, load: tension, residual: *balanced}
    quantities: [k1, k1_bueckner]
    units: *metric
    life: {first: 0.1, last: 4, law: walker, c: 3e-13, m: 3, gamma: 0.5, stress_range: 100}

  bueckner-residual-weld-life:
    <<: *residual-life
    about: The same at that joint.
    specimen: weld-fillet
    set: *stressed-weld

  ring-crack:
    about: A crack all round a bar, from the root of a groove.
    specimen: notched-bar
    set: {section: round, load: tension, large: 20, small: 16, radius: 1, crack: a_over_rho}
    variables: {a_over_rho: [0.01, 0.03, 0.1, 0.3, 1]}
    quantities: [k1]

  # Virkler, Hillberry and Goel's 68 panels of 2024-T3 (1979), predicted with constants that others
  # published for that alloy. docs/validation.md has the sources of both.

  virkler-forman: &virkler
    about: Virkler's mean curve by Forman's law, with Schwarmann's constants.
    specimen: cracked-strip
    set: {width: 152.4, place: centre, load: tension}
    quantities: [k1]
    units: *metric
    life:
      <<: &virkler-test
        first: 9
        last: 49.8
        stress_range: 48.28
        ratio: 0.2
        c_units: m MPa
        measured:
          [[11, 53500], [13, 88000], [17, 135400], [20, 159500], [26, 194500], [33, 222400],
           [39, 238900], [49.8, 253700]]
      law: forman
      c: 7.13e-9
      m: 2.7
      toughness: 71.3 MPa√m

  virkler-walker:
    <<: *virkler
    about: The same by Walker's law. Its constants are recalled from Dowling's book, and unconfirmed.
    life: {<<: *virkler-test, law: walker, c: 1.42e-11, m: 3.59, gamma: 0.68}

  virkler-nasgro:
    <<: *virkler
    about: >-
      The same by the NASGRO equation, with constants that their source calls approximate. The
      toughness is that of a sheet 2.54 mm thick, from K_Ic = 33 MPa√m.
    life:
      {<<: *virkler-test, law: nasgro, c: 1.5e-10, m: 3.2, p: 0.25, q: 1, alpha: 2, c_th: 2,
       threshold: 4.3 MPa√m, toughness: 81.74 MPa√m}

  virkler-paris:
    <<: *virkler
    about: The same by Paris's law. Its constants were fitted to this curve, so it is no prediction.
    life: {<<: *virkler-test, c: 8.85e-11, m: 2.869}

  # Solids. No second solver takes one, so the first two studies check them against sections.

  solid-shoulder:
    about: A round stepped bar, solved as a solid, must meet the ring forces.
    specimen: solid-stepped-bar
    set: {large: 1.5, small: 1, radius: 0.2}
    sweep: {load: [tension, bending, torsion]}
    quantities: [kt]

  plate-thickness:
    about: >-
      A thin plate must meet plane stress. How thick may it be before the K_t of plane stress is
      2 % too low?
    specimen: thick-plate
    set: {hole: 1, width: 1 / d_over_W, thickness: t_over_d}
    variables:
      t_over_d: [0.04, 0.15, 0.3, 0.6, 1.2, 2.4, 5]
      d_over_W: [0.1, 0.33]
    quantities: [kt]
    limit: {formula: plane-stress, over: t_over_d, tolerance: 2%}

  countersink:
    about: A 100° countersink in tension. c is its depth.
    specimen: thick-plate
    set: {hole: 1, width: 8, thickness: t_over_d, sink_depth: c_over_t * t_over_d}
    variables:
      c_over_t: [0.2, 0.5, 0.75]
      t_over_d: [0.5, 1, 2]
    quantities: [kt]

  cross-hole:
    about: A hole across a bar or a tube.
    specimen: drilled-bar
    set: {diameter: 1, hole: d_over_D}
    sweep: {load: [tension, bending, torsion], bore: [0, 0.7]}
    variables: {d_over_D: [0.07, 0.2, 0.4]}
    quantities: [kt]

  keyseat:
    about: The handbooks' end-milled keyseat, a quarter of the diameter wide and an eighth deep.
    specimen: keyed-shaft
    set: {diameter: 1, width: 0.25, depth: 0.125, length: 0.75, radius: rho_over_D}
    sweep: {load: [bending, torsion]}
    variables: {rho_over_D: [0.02, 0.04]}
    quantities: [kt]

  # A sample of each solid is solved by CalculiX too, where that is installed.

  cross-hole-by-calculix: &checked
    about: Two programs must agree.
    specimen: drilled-bar
    set: {diameter: 1, hole: 0.2, bore: 0.7}
    sweep: {load: [tension, bending, torsion]}
    solvers_if_installed: [calculix]
    quantities: [kt]
    accuracy: 1%

  countersink-by-calculix:
    <<: *checked
    specimen: thick-plate
    set: {hole: 1, width: 8, thickness: 1, sink_depth: 0.5}
    sweep: {load: [tension, bending]}

  keyseat-by-calculix:
    <<: *checked
    specimen: keyed-shaft
    set: {diameter: 1, width: 0.25, depth: 0.125, length: 0.75, radius: 0.04}
    sweep: {load: [torsion]}

  solid-shoulder-by-calculix:
    <<: *checked
    specimen: solid-stepped-bar
    set: {large: 1.5, small: 1, radius: 0.2}
    sweep: {load: [bending]}

  step-file-by-calculix:
    about: A clamped lug from a STEP file, whose pin pulls at a slant. Two programs must agree.
    specimen: solid
    set:
      model: compare/data/lug.step
      faces: [{at: [0, -50, 4], support: all}, {at: [7, 0, 4], pin: [500, 4000, 0]}]
    solvers_if_installed: [calculix]
    quantities: [peak_stress]
    accuracy: 1%

  surface-crack:
    about: >-
      Newman and Raju's equation, at the deepest point and near the surface, and the shortcut of a
      crack right across the plate. One solve serves both angles and both loads.
    specimen: surface-crack
    set: {thickness: 1, crack: a_over_t, half_length: a_over_t / a_over_c, width: "10 * max(half_length, 1)"}
    sweep: {load: [tension, bending], phi: [90, 6]}
    variables:
      a_over_t: [0.2, 0.4, 0.6, 0.8]
      a_over_c: [0.2, 0.4, 1, 2]

  buried-crack:
    about: An ellipse buried in a thick plate must meet Irwin's exact solution.
    specimen: surface-crack
    set: {place: buried, width: 200, thickness: 200, crack: 1, half_length: 2}
    sweep: {phi: [0, 30, 60, 90]}

  # Our own fits, between the points that they were fitted to.

  groove-refit: &refit
    about: Our fit for U grooves, beside the handbooks'.
    specimen: notched-bar
    set: {large: 1}
    cases:
      - {section: round, load: tension}
      - {section: round, load: bending}
      - {section: round, load: torsion}
      - {section: flat, load: tension}
      - {section: flat, load: bending}
    sweep:
      radius: [0.016, 0.035, 0.08, 0.2, 0.47]
      small: [0.12, 0.4, 0.7, 0.94]

  fillet-refit-torsion:
    <<: *refit
    about: Our fit for shoulders in torsion.
    specimen: stepped-bar
    cases: [{section: round, load: torsion}]

fatigue_tests:
  ono: {plain: plain, table: compare/data/ono_table_3.csv}
