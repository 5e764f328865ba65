# Works that the Methods may cite, by the name under which they are cited.
Benjamini and Hochberg, 1995: >-
  Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and powerful
  approach to multiple testing. Journal of the Royal Statistical Society B 57(1):289-300.
