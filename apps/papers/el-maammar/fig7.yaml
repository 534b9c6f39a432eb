# Figure 7: five decoders on the (1080,540) and (96,48) codes, with impulses.
title: Impulse bursts and one interferer
ofdm: narrowband
channel: zd-random:seed=1  # redraw=yes averages over channels, and needs far more frames
noise: [['burst:duration=200e-6,amplitude=3.162,spacing=2e-3', 'tone:gamma=1']]
receiver: total-power
code: [regular1080, regular96]
snr: -2:0.5:20
stop: ber=1e-4
frame-errors: 1000
max-frames: 12k
quick: {snr: '-2:1:20', frame-errors: 150, max-frames: 1500, stop: ber=1e-3}
curves:
  - label: BF
    decoder: bf:iterations=25
  - label: WBF
    decoder: wbf:iterations=25
  - label: IWBF
    decoder: iwbf:alpha=1,iterations=25
  - label: IRRWBF
    decoder: irrwbf:iterations=25
  - label: BP
    decoder: spa:iterations=25,schedule=flooding
