"""The MSE of symbols: DNA, and the bits of binary files (Costa 2005, Appendix C).

The DNA is SIMULATED, unless the data folder holds `*.fasta` files.
"""

import zlib
from pathlib import Path

import numpy as np
import pandas as pd
from _common import panels, parse_arguments, save, show

from skcomplexity.datasets import make_fourier_noise
from skcomplexity.measures import multiscale_entropy

# A small alphabet makes the curve oscillate; these scales share one phase of that.
DNA_SCALES = [1, 5, 9, 13, 17]
PURINE_RULE = {"A": 1, "G": 1, "C": -1, "T": -1}


def dna_as_numbers(bases: str) -> list[int]:
    return [PURINE_RULE[base] for base in bases.upper() if base in PURINE_RULE]


def ones_per_128_bits(content: bytes) -> np.ndarray:
    bits = np.unpackbits(np.frombuffer(content, np.uint8))
    return bits[: len(bits) // 128 * 128].reshape(-1, 128).sum(axis=1)


def simulated_dna(hurst: float) -> str:
    return "".join(np.where(make_fourier_noise(30_000, hurst) > 0, "A", "C"))


arguments = parse_arguments(__doc__)
sequences = {
    "simulated, uncorrelated": simulated_dna(0.5),
    "simulated, correlated": simulated_dna(0.8),
}
for file in sorted(arguments.data.glob("*.fasta")) if arguments.data else []:
    sequences[file.stem] = "".join(
        line for line in file.read_text().splitlines() if line[:1] != ">"
    )
program = Path(np.random.mtrand.__file__).read_bytes()  # compiled code that every user has
files = {"program": program, "compressed": zlib.compress(program)}

scales = pd.RangeIndex(1, 21, name="Scale")
dna = pd.DataFrame(
    {
        name: multiscale_entropy(dna_as_numbers(bases), r=0.5, r_mode="absolute")
        for name, bases in sequences.items()
    },
    scales,
)
bits = pd.DataFrame(
    {name: multiscale_entropy(ones_per_128_bits(data)) for name, data in files.items()}, scales
)
show("DNA", dna.loc[DNA_SCALES], 3)
show("Binary files", bits.loc[[1, 2, 5, 10, 20]])

left, right = panels(1, 2)
dna.plot(ax=left, style=["-", "--"], title="DNA, at every scale", ylabel="Sample entropy")
bits.plot(ax=right, style=["-", "--"], title="Ones in each 128 bits")
save(arguments.out, "symbol_sequences")
