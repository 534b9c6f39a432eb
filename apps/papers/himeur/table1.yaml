# Table 1: the SNR after the filter, for each window. Ahead of it the SNR is 0 dB: one sample in a
# hundred has an impulse 20 dB over the signal, and the background is negligible.
ofdm: indoor128
noise: poisson:p=0.01,gamma=1e-8
snr: 0
window: [3, 5, 7, 9]
symbols: 40000
quick: {symbols: 8000}
