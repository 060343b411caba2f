TITLE = "Section 2: Preliminaries"
TOPICS = "preliminaries"
