# Figure 2: the Poisson weight of each term, for each impulsive index.
A: [0.01, 0.1, 1, 10]
