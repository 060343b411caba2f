TITLE = "Section 6: Applications to fractional integral equations"
TOPICS = "partial_sums volterra volterra_system volterra_convergence "
TOPICS += "linear linear_entries linear_system any_level linear_convergence linear_rates sawtooth experiments"
