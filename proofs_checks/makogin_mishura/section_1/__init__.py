TITLE = "Section 1: Introduction"
TOPICS = "takagi_function"
