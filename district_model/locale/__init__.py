"""The translations, and the script that keeps them in line with the code."""
