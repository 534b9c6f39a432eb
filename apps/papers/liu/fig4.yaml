# Figure 4: the LLR of a BPSK sample, with a background of power 1.
A: 0.1
gamma: 0.1
receiver: [background, mixture, piecewise]
