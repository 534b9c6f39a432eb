# Figure 5: what the impulses cost, and what LLRs from the mixture win back.
title: (88,44) over GF(64); Class A with A = Γ = 0.1
code: beidou88
decoder: fft-bp:iterations=50
noise: class-a:A=0.1,gamma=0.1
stop: ber=1e-5
frame-errors: 100
max-frames: 600k
quick: {frame-errors: 12, max-frames: 60k}
curves:
  - label: Gaussian noise
    noise: none
    ebn0: 0:0.25:5
  - label: Class A, mixture LLRs
    receiver: mixture
    ebn0: 1:0.25:8
  - label: Class A, conventional
    receiver: total-power
    ebn0: 10:0.5:22
