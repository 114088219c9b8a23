"""How often the 95% intervals hold the truth, in simulated studies of 64 patients.

The truth is the AUC, on new patients, of the model fitted to all 64. Usage:

    python tests/benchmarks/interval_coverage.py [STUDIES_PER_ROW] [SEED]
"""

import sys

import numpy as np
from joblib import Parallel, delayed
from scipy.stats import norm

from skcomplexity.evaluation._auc import WIDENING, auc, auc_estimate, difference_estimate
from skcomplexity.evaluation._cross_validation import Plan, choose, mean_scores
from skcomplexity.evaluation._learners import LogisticLearner
from skcomplexity.evaluation._target import Target

N_COMPLEXITY, N_BASELINE, N_NEW = 17, 4, 4000
# Title, positives, best possible AUC of the complexity features, recordings a patient, tuned.
SCENARIOS = [
    ("No effect", 31, 0.5, 1, False),
    ("Weak", 31, 0.7, 1, False),
    ("Moderate", 31, 0.8, 1, False),
    ("Strong", 31, 0.9, 1, False),
    ("Near perfect", 31, 0.99, 1, False),
    ("Moderate, 12 positives", 12, 0.8, 1, False),
    ("Moderate, 3 recordings each", 31, 0.8, 3, False),
    ("Moderate, C tuned", 31, 0.8, 1, True),
]


def simulate(generator, truth, best_auc, repeats):
    """Draw correlated Gaussian features. The baseline's best possible AUC is 0.7."""
    blocks = []
    for width, block_auc in ((N_COMPLEXITY, best_auc), (N_BASELINE, 0.7)):
        latent = generator.normal(size=(len(truth), width))
        latent[:, 0] += np.sqrt(2) * norm.ppf(block_auc) * truth
        latent = np.repeat(latent, repeats, axis=0)
        latent += 0.5 * generator.normal(size=latent.shape) * (repeats > 1)
        correlation = 0.6 ** np.abs(np.subtract.outer(range(width), range(width)))
        blocks.append(latent @ np.linalg.cholesky(correlation).T)
    return blocks


def one_study(seed, n_positive, best_auc, repeats, tuned):
    generator = np.random.default_rng(seed)
    patients = np.append(np.arange(64) < n_positive, np.arange(N_NEW) % 2 == 0)
    complexity, baseline = simulate(generator, patients, best_auc, repeats)
    truth = np.repeat(patients, repeats)
    seen, new = np.split(np.arange(len(truth)), [64 * repeats])
    target = Target(True, truth[seen], seen // repeats)
    plan = Plan(5, 3 if tuned else 10, int(generator.integers(2**31)))
    scores, true_aucs = [], []
    for table in (complexity, np.hstack([complexity, baseline]), baseline):
        strengths = (0.01, 0.1, 1, 10) if tuned else (1,)
        learner = LogisticLearner([({}, table[seen])], strengths)
        scores.append(mean_scores(learner, target, plan))
        chosen = choose(learner, target, seen, generator).candidate
        final = LogisticLearner([({}, table)], strengths).predict(truth, seen, new, chosen)
        true_aucs.append(auc(truth[new], final[0]))
    row = []
    for widening in (1, WIDENING):
        single = auc_estimate(target, scores[0], widening)
        added = difference_estimate(target, scores[1], scores[2], widening)
        row += [single.low <= true_aucs[0] <= single.high]
        row += [added.low <= true_aucs[1] - true_aucs[2] <= added.high]
    return [*row, single.high - single.low, single.value - true_aucs[0]]


def main(n_studies=500, seed=1):
    print(
        "| Effect | AUC, not widened | Difference, not widened | AUC | Difference | Width | Bias |"
    )
    print("|---" * 7 + "|")
    for number, (title, *scenario) in enumerate(SCENARIOS):
        studies = (delayed(one_study)([seed, number, k], *scenario) for k in range(n_studies))
        *coverages, width, bias = np.mean(Parallel(n_jobs=-1)(studies), axis=0)
        shares = " | ".join(f"{share:.1%}" for share in coverages)
        print(f"| {title} | {shares} | {width:.2f} | {bias:+.3f} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
