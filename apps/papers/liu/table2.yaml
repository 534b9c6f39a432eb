# Table 2: the Eb/N0 for a bit error rate of 1e-5, as A and then Γ change.
title: (88,44) over GF(64), mixture LLRs
code: beidou88
decoder: fft-bp:iterations=50
receiver: mixture
ebn0: 1:0.25:8
stop: ber=1e-5
frame-errors: 100
max-frames: 600k
quick: {frame-errors: 12, max-frames: 60k}
curves:
  - label: A = 0.01, Γ = 0.1
    noise: class-a:A=0.01,gamma=0.1
  - label: A = 0.1, Γ = 0.1
    noise: class-a:A=0.1,gamma=0.1
  - label: A = 1, Γ = 0.1
    noise: class-a:A=1,gamma=0.1
    ebn0: 10:0.25:16
  - label: A = 10, Γ = 0.1
    noise: class-a:A=10,gamma=0.1
    ebn0: 10:0.25:16
  - label: A = 0.1, Γ = 0.01
    noise: class-a:A=0.1,gamma=0.01
  - label: A = 0.1, Γ = 1
    noise: class-a:A=0.1,gamma=1
  - label: A = 0.1, Γ = 10
    noise: class-a:A=0.1,gamma=10
