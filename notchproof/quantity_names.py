"""The quantities that code refers to by name. Each is declared in `solvers/quantities/`."""

KT = "kt"
KT_GROSS = "kt_gross"
KT_OUTER = "kt_outer"
KT_NET = "kt_net"
KT_TOE = "kt_toe"
KT_ROOT = "kt_root"
PEAK_ANGLE = "peak_angle"
PEAK_STRESS = "peak_stress"
LEAST_STRESS = "least_stress"
PEAK_MISES = "peak_mises"
K1 = "k1"
K2 = "k2"
K1_BUECKNER = "k1_bueckner"
K1_RESIDUAL = "k1_residual"
KF = "kf"
# That of each part of a combined load, by the name of its load.
KF_OF_PARTS = {load: f"{KF}_{load}" for load in ("tension", "bending", "torsion")}
NOTCH_FACTORS = (KF, *KF_OF_PARTS.values())
PEAK_RADII = "peak_radii"
