"""Where a diagnostic turns into a warning."""

# The limits advised by Vehtari et al. (2021), and the older, laxer one for R-hat.
RHAT_LIMIT, ESS_LIMIT = 1.01, 400
RHAT_SEVERE = 1.1
# A model that wins fewer of the resamples than this is not a firm choice.
FIRM_SHARE = 0.9
