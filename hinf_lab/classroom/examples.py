"""The plants that run through the course."""

from hinf_lab.problem import Problem


def paper_example() -> Problem:
    """The scalar plant of the paper's simulations."""
    return Problem(4, 1, W=1, Q=0.1, Pi0=0.1, alpha=0.1, beta=2)


def two_state_example() -> Problem:
    """The course's vector plant: two unstable modes and one input."""
    return Problem([[2.0, 1.0], [0.0, 1.2]], [0, 1], W=1, Q=0.1, Pi0=0.1, alpha=0.1, beta=2)


def scalar_examples() -> list[Problem]:
    """Unstable scalar plants in which no two parameters agree, for checking exercises."""
    return [
        paper_example(),
        Problem(-2.5, 0.7, W=2, Q=0.5, Pi0=3, alpha=0.2, beta=9),
        Problem(1.3, 2, W=0.4, Q=1.5, Pi0=0.8, alpha=1, beta=5),
    ]
