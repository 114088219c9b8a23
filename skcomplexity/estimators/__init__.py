"""scikit-learn classes over the measures. Import them from ``skcomplexity``."""
