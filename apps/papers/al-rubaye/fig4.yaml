# Figure 4: binary and GF(16) codes of 1008 bits on the 15-path channel, with impulses.
title: 15 paths, impulses with p = 0.3 and Γ = 0.1
ofdm: wideband
channel: zd15
noise: bernoulli:p=0.3,gamma=0.1
receiver: total-power
modulation: [qpsk, qam16]
ebn0: 11:0.5:25
stop: ber=1e-4
frame-errors: 60
max-frames: 25k
quick: {frame-errors: 8, max-frames: 600}
curves:
  - label: binary
    code: peg1008
    decoder: spa:iterations=50
    quick: {max-frames: 8000}
  - label: GF(16)
    code: peg252-gf16
    decoder: sl-fft:iterations=50
    llr: symbol
  - label: GF(16) bit-interleaved
    code: peg252-gf16
    decoder: fft-bp:iterations=50
  - label: uncoded
    code: none:length=1024
    ebn0: 11:4:91
    frame-errors: 1000
    quick: {frame-errors: 200, max-frames: 5000}
