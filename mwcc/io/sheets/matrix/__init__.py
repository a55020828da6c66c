"""The textbook transport table: a matrix of costs, with supplies and demands on its edges."""
