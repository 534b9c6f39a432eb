# Figure 9: the code and the filter, alone and together. Each channel and noise gets a figure.
ofdm: indoor128
channel: [canete:seed=1, flat]
noise:
  - poisson:p=0.01,gamma=6.3e-4
  - poisson:p=0.05,gamma=6.3e-4
  - poisson:p=0.1,gamma=6.3e-4
code: cc:period=256,length=10000
decoder: minsum:iterations=50
snr: -6:0.5:42
stop: ber=1e-6
frame-errors: 15
max-frames: 2000
quick: {snr: '-6:3:42', frame-errors: 3, max-frames: 200, stop: ber=1e-4}
curves:
  - label: neither
    code: none:length=10000
    decoder: auto
    receiver: total-power
    snr: -6:3:42
  - label: FMMF
    code: none:length=10000
    decoder: auto
    receiver: fmmf:window=3
    snr: -6:3:42
  - label: code
    receiver: total-power
  - label: code and FMMF
    receiver: fmmf:window=3
