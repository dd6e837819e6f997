"""The distributions that can be drawn from."""

import enum


class Variate(enum.IntEnum):
    UNIFORM = enum.auto()
    INTEGER = enum.auto()
    NORMAL = enum.auto()
    BINOMIAL = enum.auto()
    POISSON = enum.auto()
    GAMMA = enum.auto()
    CHI2 = enum.auto()
    BETA = enum.auto()
    STUDENT = enum.auto()
    WEIBULL = enum.auto()
    WEIBULL_PH = enum.auto()
    LOGISTIC = enum.auto()
    CAUCHY = enum.auto()
    LAPLACE = enum.auto()
    NEGATIVE_BINOMIAL = enum.auto()
    HYPERGEOMETRIC = enum.auto()
