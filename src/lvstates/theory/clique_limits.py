"""The Binomial model with many species: the asymptotic forms of Fried et al.

With p = 1 - alpha / N each species has `alpha` competitors on average, and a state holds a
fraction `beta` of the species.
"""

import math

import scipy  # It loads `optimize` on first use, which spares the jobs that find no roots.
from scipy import special

from lvstates.theory.cliques import log_one_minus_exp


def exponent(beta: float, alpha: float, eta: float = 0.0) -> float:
    """F, such that there are about exp(N F) states of richness beta N (Eq. 13, 23 and 35)."""
    # 1 - beta loses the digits of a tiny beta, and its term is then beta itself.
    entropy = special.entr(beta) + (special.entr(1 - beta) if beta > 1e-8 else beta)
    uninvadable = (1 - beta) * log_one_minus_exp(-alpha * beta)
    return float(entropy - alpha * (1 + eta) * beta**2 / 2 + uninvadable)


def commonest_fraction(alpha: float, eta: float = 0.0) -> float:
    """beta_0, at which F is largest (Eq. 14, 24 and 36)."""

    def slope(log_odds: float) -> float:
        beta, rest = special.expit(log_odds), special.expit(-log_odds)
        blocked = float(log_one_minus_exp(-alpha * beta))
        odds_of_invading = math.exp(-alpha * beta - blocked)
        return -log_odds - alpha * (1 + eta) * beta + alpha * rest * odds_of_invading - blocked

    # Solved for ln(beta / (1 - beta)), which resolves both ends.
    lowest = -max(200, math.log(alpha))
    return float(special.expit(scipy.optimize.brentq(slope, lowest, 200, xtol=1e-14)))


def peak_exponent(alpha: float, eta: float = 0.0) -> float:
    """F(beta_0), the limit of ln(states) / N."""
    return exponent(commonest_fraction(alpha, eta), alpha, eta)


def curvature(beta: float, alpha: float, eta: float = 0.0) -> float:
    """The second derivative of F in beta."""
    odds = 1 / math.expm1(alpha * beta)
    blocking = 2 * alpha * odds + alpha**2 * (1 - beta) * odds * (1 + odds)
    return -1 / (beta * (1 - beta)) - alpha * (1 + eta) - blocking


def log_printed_count(n: int, alpha: float) -> float:
    """The logarithm of Eq. 15 as it is printed, with its factor 1 / N."""
    beta = commonest_fraction(alpha)
    width = math.sqrt(-curvature(beta, alpha)) * beta * (1 - beta)
    return n * exponent(beta, alpha) - math.log(n * width)


def log_laplace_count(n: int, alpha: float) -> float:
    """The logarithm of what Eq. 15 should be: Laplace's method, keeping every term of order one."""
    beta = commonest_fraction(alpha)
    width = math.sqrt(-curvature(beta, alpha) * beta * (1 - beta))
    # Eq. 10 leaves these out, in taking S (S - 1) for S^2 and ln p for -alpha / N.
    blocking = alpha**2 * beta * (1 - beta) / (2 * math.expm1(alpha * beta))
    dropped = alpha * beta / 2 - (alpha * beta) ** 2 / 4 + blocking
    return n * exponent(beta, alpha) + dropped - math.log(width)


def implicit_fraction(alpha: float) -> float:
    """beta_0 of the symmetric model at large alpha: r^(1 - r), with alpha = r^r ln r (Eq. 17)."""

    def excess(r: float) -> float:
        return r * math.log(r) + math.log(math.log(r)) - math.log(alpha)

    r = scipy.optimize.brentq(excess, 1 + 1e-12, 200, xtol=1e-15)
    return r ** (1 - r)


def rough_exponent(alpha: float) -> float:
    """F(beta_0) of the symmetric model at large alpha (Eq. 19)."""
    return math.log(alpha) ** 2 / (2 * alpha)


def rough_fraction(alpha: float) -> float:
    """beta_0 of the symmetric model at large alpha (Eq. 18)."""
    return math.log(alpha) / alpha


def lambert_fraction(alpha: float, eta: float) -> float:
    """beta_0 at large alpha and eta above 0 (Eq. 39). At eta = 1 it is exact (Eq. 25)."""
    return _lambert(alpha / eta) / alpha


def asymmetric_count(alpha: float) -> float:
    """The limit of the mean number of states at eta = 1 (Eq. 31)."""
    w = _lambert(alpha)
    return alpha / (w + w**2)


def slope_in_symmetry(alpha: float) -> float:
    """The growth of ln(states) / N with 1 - eta, near eta = 1 (Eq. 40)."""
    return _lambert(alpha) ** 2 / (2 * alpha)


def lambert_size(n: int, p: float, eta: float) -> float:
    """The commonest richness at fixed p and eta above 0 (Eq. A.6)."""
    decay, excess = -math.log(p), -math.log1p(-eta * (1 - p))
    return _lambert(n * decay**2 / excess) / decay


def logarithmic_size(n: float, p: float) -> float:
    """The leading term of the commonest richness at fixed p (Eq. A.7)."""
    return -math.log(n) / math.log(p)


def log_count_at_fixed_p(n: float, p: float, eta: float = 0.0) -> float:
    """The leading term of ln(states) at fixed p (Eq. A.8, which at eta = 0 is Eq. 6 and 20)."""
    decay, excess = -math.log(p), -math.log1p(-eta * (1 - p))
    return math.log(n) ** 2 / decay * (1 - (decay + excess) / (2 * decay))


def slope_at_fixed_p(n: float, p: float) -> float:
    """The growth of ln(states) with 1 - eta at fixed p, near eta = 1 (Eq. A.11)."""
    decay = -math.log(p)
    return (1 - p) * _lambert(n * decay) ** 2 / (2 * p * decay**2)


def p_of_commonest_size(n: int, size: int) -> float:
    """The p at which `size` is the commonest richness at eta = 1: Eq. A.9, solved for p."""
    return (size / n) ** (1 / size)


def matching_p(sigma: float) -> float:
    """The p of the Binomial model with the mean and variance of a Gamma model (Eq. 4 and 5)."""
    return sigma**2 / (1 + sigma**2)


def _lambert(x: float) -> float:
    return float(special.lambertw(x).real)
