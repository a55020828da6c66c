"""The method `highs`, which alone gives HiGHS the whole LP."""
