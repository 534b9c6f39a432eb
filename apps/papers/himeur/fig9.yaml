# Figure 9: the code and the filter, alone and together. Each channel and noise gets a figure.
ofdm: indoor128
channel: [canete:seed=1, flat]
noise:
  - poisson:p=0.01,gamma=6.3e-4
  - poisson:p=0.05,gamma=6.3e-4
  - poisson:p=0.1,gamma=6.3e-4
code: cc:period=256,length=10000
decoder: minsum:iterations=50
snr: 0:2:40
stop: ber=1e-6
frame-errors: 20
max-frames: 1000
quick: {snr: '0:4:40', frame-errors: 4, max-frames: 40}
curves:
  - label: neither
    code: none:length=10000
    decoder: auto
    receiver: total-power
  - label: FMMF
    code: none:length=10000
    decoder: auto
    receiver: fmmf:window=3
  - label: code
    receiver: total-power
  - label: code and FMMF
    receiver: fmmf:window=3
