# Figure 7: two lengths of code.
title: GF(64); Class A with A = Γ = 0.1
decoder: fft-bp:iterations=50
noise: class-a:A=0.1,gamma=0.1
receiver: mixture
ebn0: 1:0.25:8
stop: ber=1e-5
frame-errors: 100
max-frames: 600k
quick: {frame-errors: 12, max-frames: 60k}
curves:
  - label: (88,44)
    code: beidou88
  - label: (200,100)
    code: beidou200
