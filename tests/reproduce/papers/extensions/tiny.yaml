extensions:
  fig1:
    fit_from: 6
    symmetric: {sizes: [6, 8, 10], matrices: 6, matrices_per_job: 3}
    mixed: {sizes: [6, 8], matrices: 6}
    asymmetric: {sizes: [6, 8], matrices: 6}
  fig2:
    alphas: [0.45, 0.7, 1.1]
    starts: 10
    pools:
      quick: [{sizes: [10, 12], graphs: 3, graphs_per_job: 2}]
      paper: [{sizes: [10, 12], graphs: 3, graphs_per_job: 2}]
    shown_size: 12
    basin_alphas: [0.7, 1.1]
  fig3: {threshold: [0.01], interval: [200], speciations: 40, histories: 2}
