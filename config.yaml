# Every scientific parameter. Each names its source: [paper], [script] for the authors' example
# script, or [chosen]. docs/configuration.md explains how to override them.
#
# A value written {quick: ..., paper: ...} depends on the scale. A grid is a list of numbers and
# of ranges {from: ..., to: ..., step: ...}. Keys ending in _per_job change no result.

scale: quick # quick or paper
seed: 1 # The root of every random stream.

# What the default target makes.
papers:
  - fried2017
  - shtilerman2015

# Your own communities, each analysed into results/<scale>/communities/<name>/. The keys are the
# options of `lvstates analyse`; see docs/your-matrix.md.
# communities:
#   meadow: examples/competitors.csv
#   gut:
#     matrix: examples/gut.csv
#     growth: growth # a column of that file; or another file, or numbers
#     starts: {quick: 200, paper: 5000}

# Your own sweeps, each to a table and a figure named sweeps/<name>; see docs/sweeps.md.
# sweeps:
#   four-neighbours:
#     kind: assembly # or enumeration, or evolution
#     degree: 4
#     alpha: {from: 0.225, to: 1.125, step: 0.05}

fried2017:
  gamma: # Figs 4 and 6
    size: 20 # N [paper]
    strength: 1 # C [paper]
    sigmas: [0.25, 0.5, 0.75, {from: 1, to: 6, step: 0.5}, 7, 8, 10, 12, 14, 17, 20] # [chosen]
    matrices: {quick: 100, paper: 500} # at each sigma [paper]
    matrices_per_job: 250
  binomial: # The test that states are maximal cliques [chosen]
    size: 8
    p: 0.6
    strong: 100 # C times A, in the limit of strong competition
    moderate: 1.5 # and just above the threshold of 1 that the paper quotes
    matrices: {quick: 2000, paper: 10000}
  fig1:
    alphas: [0.001, {from: 0.05, to: 20, step: 0.05}] # [chosen]
  fig2:
    alphas: [0.001, {from: 0.05, to: 40, step: 0.05}] # [paper]
  fig3:
    sizes: [20, 40, 80] # [paper]
  fig5:
    size: 1000 # [paper]
    marked_sizes: [2, 3, 4, 5, 6] # [paper]
  fig7:
    eta: 0.5 # [paper]
    alphas: [0.001, {from: 0.05, to: 20, step: 0.05}] # [chosen]
  fig8:
    size: 1000 # [paper]
    alphas: [0.1, 0.5, 3, 100] # [chosen]
    etas: [{from: 0, to: 1, step: 0.02}] # [chosen]
  fig9:
    eta: 0.5 # [paper]
    sizes: [100, 1000] # [paper]
    ps: [{from: 0.01, to: 0.99, step: 0.002}] # [chosen]

shtilerman2015:
  growth: 1 # alpha [chosen; the paper gives none]
  capacity: 1 # K [chosen; the paper gives none]
  threshold: 0.001 # n_0 [chosen; calibrated on the paper's three ranges of richness]
  mutation: 0.01 # gamma [paper]
  interval: 2000 # T_s [paper]
  speciations: {quick: 20000, paper: 50000} # N_s of Figs 2 to 6 [paper]
  histories: {quick: 5, paper: 8} # at each h, for Fig. 3 and the claims [chosen]
  shuffles: {quick: 10, paper: 30} # of each final matrix at the h of Fig. 2 [chosen]
  cluster_gap: 0.05 # Splits the clusters of Figs 4 and 6; a share of the largest distance [chosen]
  equilibrium: # Once speciation stops [chosen]
    tolerance: 0.01 # The relative distance of every species from the stable state
    horizon: 1000000 # The longest wait
  fig1:
    h: [1, 0.95, 0.9] # [paper]
    speciations: 20000 # [paper]
  fig2:
    h: 0.95 # [paper]
  fig3:
    h: {quick: [0.8, 0.9, 0.95, 1], paper: [{from: 0.8, to: 1, step: 0.05}]} # [chosen]
  fig4:
    h: [1, 0.9, 0.8] # [paper]
  fig5:
    h: 0.95 # [paper]
  fig6:
    h: 0.9 # [paper]
  fig7:
    h: 0.95 # [paper]
    interval: 100 # [paper]
    speciations: 10000 # [paper]
    measurements: {quick: 60, paper: 100} # in each history [chosen]
