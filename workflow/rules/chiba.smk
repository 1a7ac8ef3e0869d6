include: "chiba_monte_carlo.smk"
include: "chiba_apt.smk"
include: "chiba_yield_curve.smk"
