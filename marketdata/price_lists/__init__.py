"""Network price lists as distributors publish them: long or wide, on one sheet or several."""
