seed: 7
papers: []
sweeps:
  ring:
    kind: assembly
    size: 10
    degree: 2
    sigma: 0.05
    alpha: [0.3, {from: 0.7, to: 1.1, step: 0.4}]
    graphs: {quick: 2, paper: 20}
    starts: 2
  dense: {kind: enumeration, size: 3, sigma: 2, matrices: 2}
  lineage: {kind: evolution, h: 0.95, speciations: 8, histories: 1}
communities:
  meadow:
    matrix: meadow.csv
    growth: growth
    starts: 1
