"""What `scripts/bench` does besides timing: instruction counts, reports, costs and the chart."""
