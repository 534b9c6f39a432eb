# Figure 3: the Class A density, cut off after each of these terms.
A: 1
gamma: 0.1
last-term: [0, 1, 2, 3, 4]
