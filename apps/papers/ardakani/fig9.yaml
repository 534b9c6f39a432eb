# Figure 9: a code designed for the erasures, against one designed for Gaussian noise alone.
title: 30,000 bits at rate 0.74; 16-QAM with 6% of its symbols erased
modulation: qam16
noise: erasure:p=0.06
decoder: spa:iterations=100
snr: 10:0.05:10.6
frame-errors: 30
max-frames: 4000
quick: {snr: '10.1:0.1:10.5', frame-errors: 8, max-frames: 130}
curves:
  - label: code 1
    code: dmt1
  - label: designed for Gaussian noise
    code: gaussian.alist
