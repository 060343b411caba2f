TITLE = "Section 5: The Riemann-Stieltjes integral"
TOPICS = "definition series proof remarks coefficients any_levels"
