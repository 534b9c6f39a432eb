# Figures 6 and 8: the density of the LLRs, as they are and signed so that positive is right.
modulation: qam16
noise: erasure:p=0.06
snr: 10
