# Passes through all five stages in seconds. Each sigma has its own job in the first three.
papers: []
sweeps:
  tiny:
    kind: assembly
    size: 20
    alpha: [0.3, 0.45, 0.7, 1.1]
    sigma: [0, 0.05]
    graphs: 3
    starts: 2
