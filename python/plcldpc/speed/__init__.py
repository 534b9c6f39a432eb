"""What `plcldpc bench` measures. Times are CPU time on one thread."""
