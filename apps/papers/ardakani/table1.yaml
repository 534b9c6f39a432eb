# Table 1: the paper's degrees as fractions of edges, and our designs under the same limits.
modulation: qam16
noise: erasure:p=0.06
snr: [10, 7]
check-degree: [22, 13]
max-degree: [80, 100]
lambda:
  - 2:0.1448,3:0.1767,7:0.1434,8:0.0819,21:0.1015,22:0.0256,24:0.0606,25:0.0273,80:0.2382
  - 2:0.1561,3:0.1790,7:0.0786,8:0.1404,22:0.0004,23:0.0309,24:0.1656,100:0.2490
