"""The compiled arithmetic of the sampler. `tvp_core.sampler` says which draw each function makes.

Terms of the model

    path       the time-varying loading at every t
    increment  b_t - b_{t-1}, and b_1 itself at the first t
    level      what is common to every t: a static loading, or the first state of a path
    factors    f_t[r] = B2[:, r]' X_t B3[:, r], so that the mean of y_t is B1 f_t
    inner      the predictor and temporal loadings, B2 and B3, which stand inside the factors
    design     the regressors u_t of a loading's column: f_t[r] = u_t' B[:, r] for an inner one
    gram       B1' inv(Omega) B1, the likelihood's precision for f_t
    score      B1' inv(Omega) y_t, that precision times the likelihood's mean
    gradient   of the log likelihood at the current state, in f_t or in the mean of y_t

Terms of the code

    lanes      eight numbers that the processor's vector instructions treat at once
    cell       one entry of an array: a float64 for one chain, or `Lanes` for eight chains
    step       a compiled function that Python calls, written once for either kind of cell
    scratch    work space. Steps allocate nothing: they `take` from it, and write into arguments

Time is the last axis. A loading is (R, I, T) if it varies and (R, I, 1) if not, where I is N or P.
"""
