"""95% confidence intervals for error rates."""
import functools
import math

_TAIL = 0.025
_Z = 1.959964
_MANY = 1e4  # errors, past which Wilson's interval is as good as the exact one
_MOST_TRIALS = 1e9  # past which lgamma loses its digits, and the interval only scales


def _beta_cdf(x: float, a: float, b: float) -> float:
    """The regularised incomplete beta function, by its continued fraction (DLMF 8.17.22)."""
    if x > (a + 1) / (a + b + 2):
        return 1 - _beta_cdf(1 - x, b, a)
    rest = 1.0
    for m in range(20 + 3 * int(math.sqrt(min(a, b))), -1, -1):
        rest = 1 - (a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)) / rest
        if m:
            rest = 1 + m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m)) / rest
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return math.exp(a * math.log(x) + b * math.log1p(-x) - log_beta) / (a * rest)


def _beta_quantile(chance: float, a: float, b: float) -> float:
    low, high = -80.0, 0.0
    for _ in range(32):
        middle = (low + high) / 2
        low, high = (middle, high) if _beta_cdf(math.exp(middle), a, b) < chance else (low, middle)
    return math.exp((low + high) / 2)


@functools.lru_cache(maxsize=4096)
def binomial_interval(errors: float, trials: float) -> tuple[float, float]:
    """Clopper and Pearson's interval. The counts need not be whole."""
    if errors > trials / 2:
        low, high = binomial_interval(trials - errors, trials)
        return 1 - high, 1 - low
    if errors > _MANY:
        middle = (errors + _Z**2 / 2) / (trials + _Z**2)
        half = _Z * math.sqrt(errors * (1 - errors / trials) + _Z**2 / 4) / (trials + _Z**2)
        return middle - half, middle + half
    scale = min(1.0, _MOST_TRIALS / trials)
    right = trials * scale - errors
    low = _beta_quantile(_TAIL, errors, right + 1) if errors > 0 else 0.0
    return low * scale, _beta_quantile(1 - _TAIL, errors + 1, right) * scale


def few_clusters_penalty(clusters: float) -> float:
    """(t / z)², for a variance that was measured on so few clusters. Student's t is from
    Abramowitz and Stegun, eq. 26.7.5, which is within 1% from five clusters on."""
    freedom = clusters - 1
    return (1 + (_Z**2 + 1) / (4 * freedom) + (5 * _Z**4 + 16 * _Z**2 + 3) / (96 * freedom**2))**2


def design_effect(errors: int, trials: int, squares: int, clusters: float) -> float:
    """How many times the errors' variance is that of independent trials, and at least 1.

    `squares` is the sum of each cluster's errors squared. Dividing both counts by the result gives
    the interval of Korn and Graubard, "Confidence intervals for proportions with small expected
    number of positive counts estimated from survey data".
    """
    if clusters < 2 or errors in (0, trials):
        return 1.0
    variance = (squares - errors**2 / clusters) * clusters / (clusters - 1)
    return max(1.0, variance / (errors * (1 - errors / trials)))
