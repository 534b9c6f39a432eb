# Figure 7: the chance of an impulse.
title: Period 256, no filter
ofdm: indoor128
channel: canete:seed=1
receiver: total-power
code: cc:period=256,length=10000
decoder: minsum:iterations=50
snr: 22:0.5:50
stop: ber=1e-4
frame-errors: 30
max-frames: 600
quick: {snr: '25:1:50', frame-errors: 4, max-frames: 200, stop: ber=1e-3}
curves:
  - label: p = 0.005
    noise: poisson:p=0.005,gamma=6.3e-4
  - label: p = 0.01
    noise: poisson:p=0.01,gamma=6.3e-4
  - label: p = 0.05
    noise: poisson:p=0.05,gamma=6.3e-4
  - label: p = 0.1
    noise: poisson:p=0.1,gamma=6.3e-4
