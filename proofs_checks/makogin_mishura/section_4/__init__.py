TITLE = "Section 4: A weighted Takagi-Landsberg function"
TOPICS = "representation weighted_derivatives"
