"""The detector and the rule for ectopy beside their peers: scores, time and memory.

python -m tests.benchmarks.ecg DATA_FOLDER
"""

import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import edfio
import neurokit2
import numpy as np
import sleepecg
import wfdb

from skcomplexity import measures
from skcomplexity.ecg import detect_beats
from skcomplexity.io import read_rr
from tests.benchmarks import labelled_beats as labelled
from tests.benchmarks.run import at_most, process, race

RATE = 360
DETECTORS = {
    "skcomplexity, both leads": lambda x: detect_beats(x, RATE),
    "skcomplexity, first lead": lambda x: detect_beats(x[:, 0], RATE),
    "SleepECG, first lead": lambda x: sleepecg.detect_heartbeats(x[:, 0], RATE) / RATE,
    "NeuroKit2, first lead": lambda x: (
        neurokit2.ecg_findpeaks(neurokit2.ecg_clean(x[:, 0], RATE), RATE)["ECG_R_Peaks"] / RATE
    ),
}


def lipponen_tarvainen(rr):
    peaks = np.rint(np.r_[0, rr.cumsum()] * 1000).astype(int)
    found, _ = neurokit2.signal_fixpeaks(peaks, 1000, iterative=False, method="Kubios")
    odd = np.zeros(len(peaks), bool)
    odd[[k for kind in ("ectopic", "missed", "extra", "longshort") for k in found[kind]]] = True
    return odd[1:] | odd[:-1]


RULES = {
    "`find_ectopic`": measures.find_ectopic,
    "The recursive filter": lambda rr: measures.filter_outliers(rr) != rr,
    "NeuroKit2 (Lipponen and Tarvainen)": lipponen_tarvainen,
}


def detectors(signals):
    print("| Detector | Seven `mitdb` records | `118e12` |\n|---|---|---|")
    for name, detect in DETECTORS.items():
        counts = {"mitdb": np.zeros(3), "nstdb": np.zeros(3)}
        for path, signal in signals.items():
            reference, found = labelled.beats(path.with_suffix(".atr"))[0], detect(signal)
            counts[path.parent.name] += (
                labelled.matched(reference, found),
                len(reference),
                len(found),
            )
        cells = ("{:.2f} / {:.2f}".format(*(100 * own[0] / own[1:])) for own in counts.values())
        print(f"| {name} | {' | '.join(cells)} |")


def rules(folder):
    paths = (
        labelled.sinus_records(folder),
        folder.glob("???2db/*.ecg"),
        folder.glob("fantasia/f?y*.ecg"),
    )
    sets = [[labelled.labelled_intervals(path) for path in own] for own in paths]
    print("\n| Rule | 35 `mitdb` records | 7 day-long | 20 young |\n|---|---|---|---|")
    for name, rule in RULES.items():
        shares = (labelled.found_and_lost(own, [rule(rr) for rr, _ in own]) for own in sets)
        print(f"| {name} | {' | '.join(f'{100 * a:.1f} / {100 * b:.2f}' for a, b in shares)} |")


def costs(signals, folder, scratch):
    day = np.vstack(list(signals.values()) * 6)[: 86400 * RATE]
    edfio.Edf([edfio.EdfSignal(lead, RATE, label="ECG") for lead in day.T]).write(scratch / "e.edf")
    np.rint(day * 200).astype("<i2").tofile(scratch / "w.dat")
    (scratch / "w.hea").write_text(f"w 2 {RATE} {len(day)}\n" + "w.dat 16 200\n" * 2)
    first = np.ascontiguousarray(day[:, 0])
    print()
    for work, ours, path in (
        ("`detect_beats`, a day of one lead", partial(detect_beats, first, RATE), None),
        ("Reading a day of two leads, EDF", partial(read_rr, scratch / "e.edf"), scratch / "e.edf"),
        ("The same, WFDB", partial(read_rr, scratch / "w.dat"), scratch / "w.dat"),
    ):
        times, _ = race([ours, partial(sleepecg.detect_heartbeats, first, RATE)], 2, 0)
        code = "import sys, skcomplexity.io as io; io.read_rr(sys.argv[1])"
        peak = path and process("-c", code, path)[1]
        at_most(work, times[0], "SleepECG, one lead in memory", times[1], 5, peak)
    rr = measures.clean_rr(read_rr(folder / "nsr2db/nsr001.ecg"))
    times, _ = race([partial(measures.find_ectopic, rr), partial(measures.multiscale_entropy, rr)])
    at_most("`find_ectopic` of a day", times[0], "its MSE", times[1], 1)


def main(data, *sections):
    warnings.simplefilter("ignore")
    folder = Path(data, "wfdb")
    paths = sorted(folder.glob("*/*.dat"))
    signals = {path: wfdb.rdrecord(str(path.with_suffix(""))).p_signal for path in paths}
    if "costs" not in sections:
        detectors(signals)
        rules(folder)
    if "scores" not in sections:
        with tempfile.TemporaryDirectory() as scratch:
            costs(signals, folder, Path(scratch))


if __name__ == "__main__":
    main(*sys.argv[1:])
