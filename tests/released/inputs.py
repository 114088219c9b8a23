"""What the stored files were made from. It is plain arithmetic, so that it can never change."""

import numpy as np
import pandas as pd


def recording(k, n=6000):
    """Simulated intervals, on a grid of 128 Hz if k is even."""
    beats = np.arange(n)
    noise = (beats**3 * (2 * k + 7) + 31 * beats) % 10007 / 10007
    swings = np.abs(beats % (40 + k) / (40 + k) - 0.5) + np.abs(beats % 1013 / 1013 - 0.5)
    rr = 0.7 + k / 200 + (0.04 + k % 5 / 100) * noise + swings / 10
    return rr if k % 2 else np.rint(rr * 128) / 128


def patients(numbers):
    covariates = {
        "age": [np.nan if k % 7 == 3 else 50.0 + k * k % 31 for k in numbers],
        "ward": ["abc"[k * k // 3 % 3] for k in numbers],
    }
    outcome = np.array([k % 5 + k % 3 > 3 for k in numbers], int)
    return [recording(k) for k in numbers], outcome, pd.DataFrame(covariates)


TRAINING, NEW = patients(range(24)), patients(range(24, 32))
