import numpy as np


def by_angle(points):
    x, y = (points - points.mean(axis=0)).T
    return np.argsort(np.arctan2(y, x))
