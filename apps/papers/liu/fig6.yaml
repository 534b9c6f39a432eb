# Figure 6: a code over GF(64) against a binary one of as many bits.
title: Class A with A = Γ = 0.1
noise: class-a:A=0.1,gamma=0.1
receiver: mixture
ebn0: 1:0.25:8
stop: ber=1e-5
frame-errors: 100
max-frames: 600k
quick: {frame-errors: 12, max-frames: 60k}
curves:
  - label: GF(64) (88,44)
    code: beidou88
    decoder: fft-bp:iterations=50
  - label: binary (528,264)
    code: qc528
    decoder: spa:iterations=50
