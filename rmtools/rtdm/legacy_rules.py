"""The faults of RTDM, each a switch that legacy rules turn on."""

FAULTS = {
    "single_failure": "the analytical pages allow one failure a sortie; version 2 adjusts by regression",
    "adjustment_formula": "the adjustment has a mistyped coefficient and a misplaced bracket",
    "normal_tail": "the inverse normal function has a mistyped coefficient",
    "variance_limits": "the limits of the simulated variance hold only for normal repair times",
    "exponential_variance": "an exponential action's variance is echoed as 1 / mean^2",
    "midnight_launch": "with a 24-hour window, the step that ends at midnight launches nothing",
    "unscaled_probabilities": "probabilities that sum to within 0.001 of 1 are used as they stand",
}
