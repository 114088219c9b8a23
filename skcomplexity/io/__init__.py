"""Files to recordings and labels, and tables to files."""

from skcomplexity.io._cohort import Cohort, load_cohort, read_cohort
from skcomplexity.io._reading import read_recording, read_rr
from skcomplexity.io._writing import write_table

__all__ = ["Cohort", "load_cohort", "read_cohort", "read_recording", "read_rr", "write_table"]
