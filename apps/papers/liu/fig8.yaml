# Figure 8: LLRs from the Class A series, and from a fit in two pieces.
title: (88,44) over GF(64); Class A with A = Γ = 0.1
code: beidou88
decoder: fft-bp:iterations=50
noise: class-a:A=0.1,gamma=0.1
ebn0: 1:0.25:8
stop: ber=1e-5
frame-errors: 100
max-frames: 600k
quick: {frame-errors: 12, max-frames: 60k}
curves:
  - label: series
    receiver: mixture
  - label: piecewise fit
    receiver: piecewise
