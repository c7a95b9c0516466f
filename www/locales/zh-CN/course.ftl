# Lessons, puzzles and claims.
