# Works that the Methods may cite, by the name under which they are cited.
Benjamini and Hochberg, 1995: >-
  Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and powerful
  approach to multiple testing. Journal of the Royal Statistical Society B 57(1):289-300.
Abraham et al., 2014: >-
  Abraham A, Pedregosa F, Eickenberg M, et al. (2014). Machine learning for neuroimaging with
  scikit-learn. Frontiers in Neuroinformatics 8:14.
Diebold and Yilmaz, 2012: >-
  Diebold FX, Yilmaz K (2012). Better to give than to receive: predictive directional measurement of
  volatility spillovers. International Journal of Forecasting 28(1):57-66.
Luo and Griffin: >-
  Luo Y, Griffin JE. Time-varying Parameter Tensor Vector Autoregression.
McLaren et al., 2012: >-
  McLaren DG, Ries ML, Xu G, Johnson SC (2012). A generalized form of context-dependent
  psychophysiological interactions (gPPI): a comparison to standard approaches. NeuroImage
  61(4):1277-1286.
Mölder et al., 2021: >-
  Mölder F, Jablonski KP, Letcher B, et al. (2021). Sustainable data analysis with Snakemake.
  F1000Research 10:33.
Pesaran and Shin, 1998: >-
  Pesaran MH, Shin Y (1998). Generalized impulse response analysis in linear multivariate models.
  Economics Letters 58(1):17-29.
Power et al., 2012: >-
  Power JD, Barnes KA, Snyder AZ, Schlaggar BL, Petersen SE (2012). Spurious but systematic
  correlations in functional connectivity MRI networks arise from subject motion. NeuroImage
  59(3):2142-2154.
Varoquaux et al., 2010: >-
  Varoquaux G, Baronnet F, Kleinschmidt A, Fillard P, Thirion B (2010). Detection of brain
  functional-connectivity difference in post-stroke patients using group-level covariance modeling.
  MICCAI 2010, Lecture Notes in Computer Science 6361:200-208.
Wang et al., 2024: >-
  Wang H-T, Meisler SL, Sharmarke H, et al. (2024). Continuous evaluation of denoising strategies in
  resting-state fMRI connectivity using fMRIPrep and Nilearn. PLOS Computational Biology
  20(3):e1011942.
Westfall and Young, 1993: >-
  Westfall PH, Young SS (1993). Resampling-Based Multiple Testing: Examples and Methods for p-Value
  Adjustment. Wiley.
Winkler et al., 2014: >-
  Winkler AM, Ridgway GR, Webster MA, Smith SM, Nichols TE (2014). Permutation inference for the
  general linear model. NeuroImage 92:381-397.
Zalesky et al., 2010: >-
  Zalesky A, Fornito A, Bullmore ET (2010). Network-based statistic: identifying differences in
  brain networks. NeuroImage 53(4):1197-1207.
