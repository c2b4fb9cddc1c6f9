fried2017:
  gamma: {size: 8, sigmas: [0.5, 1, 2, 3, 4], matrices: 6, matrices_per_job: 3}
  pools: {smallest: 2, matrices: 4}
  binomial: {size: 5, matrices: 10}
  fig1: {alphas: [0.5, 2, 10]}
  fig2: {alphas: [0.5, 2, 10]}
  fig3: {sizes: [10]}
  fig7: {alphas: [0.5, 2, 10]}
  fig8: {etas: [0, 0.5, 1]}
  fig9: {ps: [0.3, 0.5, 0.7]}
