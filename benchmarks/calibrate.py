"""Learns lfanb/assets/calibration.json from simulated fisheries. No real stock is used.

Run it after changing the waves or their features; with --witnesses-only after changing a method. The whole
takes about an hour on one core, and needs PyTorch (pip install torch).
"""

import argparse
import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import calibration_network
import calibration_witnesses
import numpy as np
from calibration_stocks import calibration_stock

import lfanb
from lfanb.analysis.calibration import calibration, curve_features, survey_features
from lfanb.cohorts.samples import prepare_samples
from lfanb.cohorts.waves import find_waves

TARGET = Path(lfanb.__file__).parent / "assets" / "calibration.json"


def lesson(seed):
    """One fishery's features and true curve. One in twenty has its dates reversed or shuffled."""
    lfq, truth = calibration_stock(seed)
    if truth is None or lfq.dates.size < 2:
        return None
    samples = prepare_samples(lfq)
    if seed % 20 == 0:
        counts = (
            samples.counts[::-1] if seed % 40 else np.random.default_rng(seed).permutation(samples.counts)
        )
        samples = replace(samples, counts=counts)
    waves, linf = find_waves(samples), truth[0] / samples.scale
    curve = np.log(truth[1] * max(linf - waves.pivot, 0.02)), np.log(linf), waves.pivot
    return survey_features(samples, waves), curve_features(samples, waves).astype(np.float16), curve


def gathered(make, seeds):
    found = []
    for seed in seeds:
        with suppress(lfanb.InputError):  # a fishery that catches nothing
            found.append(make(seed))
    return [each for each in found if each is not None]


def store(**parts):
    def rounded(values):
        return np.vectorize(lambda value: float(f"{value:.4g}"))(values).tolist()

    text = json.dumps(json.loads(TARGET.read_text()) | parts, separators=(",", ":"), default=rounded)
    TARGET.write_text(text + "\n")
    calibration.cache_clear()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--witnesses-only", action="store_true")
    if not parser.parse_args().witnesses_only:
        lessons = [np.array(column) for column in zip(*gathered(lesson, range(16_000)), strict=True)]
        store(networks=[calibration_network.train(*lessons, seed=seed) for seed in range(3)])
    seeds = calibration_witnesses.FIRST_SEED + np.arange(500)
    store(
        witnesses=calibration_witnesses.fit_constants(gathered(calibration_witnesses.trial, seeds.tolist()))
    )
