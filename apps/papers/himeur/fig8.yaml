# Figure 8: three impulse filters without a code. Each channel and noise gets a figure.
ofdm: indoor128
channel: [canete:seed=1, flat]
noise:
  - poisson:p=0.01,gamma=6.3e-4
  - poisson:p=0.05,gamma=6.3e-4
  - poisson:p=0.1,gamma=6.3e-4
code: none:length=1024
snr: 0:4:40
stop: ber=1e-5
frame-errors: 1000
max-frames: 10k
quick: {frame-errors: 100, max-frames: 1000}
curves:
  - label: no filter
    receiver: total-power
  - label: FMMF
    receiver: fmmf:window=3
  - label: clipping
    receiver: clip
  - label: blanking
    receiver: blank
