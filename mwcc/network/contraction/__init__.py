"""The methods that cancel one minimum cycle at a time: MMCC, IPS and Contraction-Expansion."""
