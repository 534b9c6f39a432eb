# Figure 5: the capacities of coded modulation and of BICM.
modulation: qam16
noise: erasure:p=0.06
snr: -5:0.5:20
