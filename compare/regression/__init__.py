"""The third verdict: has anything moved from the baseline, and what may explain it?"""
