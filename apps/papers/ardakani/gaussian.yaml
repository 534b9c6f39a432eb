# The baseline: a code designed for BPSK in Gaussian noise alone, at the SNR that gives rate 0.74.
# It is built as dmt1 is, into gaussian.alist, which fig9.yaml reads.
snr: 0.27
check-degree: 24
max-degree: 100
construction: n=30000,checks=random,strong=0.25
