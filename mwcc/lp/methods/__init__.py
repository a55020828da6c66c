"""The pricing rules that the 2021 paper compares: MMCC, IPS, primal simplex and LFA."""
