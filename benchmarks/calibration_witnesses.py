"""How far each method can be believed: fits the constants of lfanb.analysis.evidence on simulated fisheries."""

from types import SimpleNamespace

import numpy as np
import rough_stocks
import stocks
import torch
from calibration_stocks import LOG_K, calibration_stock
from scipy.interpolate import RegularGridInterpolator
from scipy.special import logsumexp, softmax

from lfanb.analysis.calibration import LOG_LINFS, LOG_RATES, wave_likelihood
from lfanb.analysis.comparison import METHODS
from lfanb.analysis.evidence import place, testimony
from lfanb.analysis.methods import fit_methods
from lfanb.cohorts.samples import prepare_samples

FIRST_SEED = 50_000  # past those that the networks saw
_MOST_SAMPLES = 20  # longer series cost more than they teach


def trial(seed):
    """One fishery's samples, its Linf and K, and what each method says; None if it is of no use."""
    if seed % 4 == 0:
        cases = ["standard"] * 8 + list(stocks.CASES)
        lfq = stocks.random_stock(seed, cases[seed // 4 % len(cases)])
    elif seed % 4 == 1:
        lfq = rough_stocks.rough_stock(seed, list(rough_stocks.KINDS)[seed // 4 % len(rough_stocks.KINDS)])
    lfq, truth = (lfq, (lfq.growth.linf, lfq.growth.k)) if seed % 4 < 2 else calibration_stock(seed)
    if truth is None or not 1 < lfq.dates.size <= _MOST_SAMPLES:
        return None
    fits = fit_methods(
        lfq, list(METHODS), {"cohorts": {}, "elefan": {}}, None, 0, 0, lambda *_: None
    ).by_method
    said = {name: SimpleNamespace(linf=fit.growth.linf, k=fit.growth.k) for name, fit in fits.items()}
    if "cohorts" in fits:
        said["cohorts"].draws = fits["cohorts"].draws[["linf", "k"]].astype(np.float32)
        said["cohorts"]._signs = fits["cohorts"]._signs
    return prepare_samples(lfq), truth, said


_EXPECTED = torch.tensor([-2.0, -2.5, -1.0])  # of the log errors and odds, before any fishery is seen
_POINTS, _SPREADS = 400, np.array([0.02, 0.06, 0.2, 0.5])


def _prepared(samples, truth, said, rng):
    """Curves by which to integrate, the true one first; their log weights; and each method's testimony."""
    waves = wave_likelihood(samples)
    axes = LOG_RATES + np.log(waves.scale), LOG_LINFS + np.log(waves.scale)
    heights = RegularGridInterpolator(axes, waves.heights, bounds_error=False, fill_value=-30)

    def belief(points):
        log_k = points[:, 0] - np.log(np.maximum(np.exp(points[:, 1]) - waves.pivot, 1e-3))
        return heights(points) - 0.5 * ((log_k - LOG_K[0]) / LOG_K[1]) ** 2

    fine = [np.linspace(axis[0], axis[-1], size) for axis, size in zip(axes, (90, 40), strict=True)]
    cell, grid = (
        np.array([np.diff(axis)[0] for axis in fine]),
        np.stack(np.meshgrid(*fine), -1).reshape(-1, 2),
    )
    total = logsumexp(belief(grid)) + np.log(cell.prod())
    # Half the curves come from the waves, and half from close around the methods' answers.
    answers = np.array([place(each.linf, each.k, waves.pivot) for each in said.values()])
    broad = rng.choice(grid, _POINTS, p=softmax(belief(grid))) + cell * rng.uniform(-0.5, 0.5, (_POINTS, 2))
    near = rng.choice(answers, _POINTS) + rng.choice(_SPREADS, (_POINTS, 1)) * rng.standard_normal(
        (_POINTS, 2)
    )
    points = np.vstack([place(*truth, waves.pivot), broad, near])
    squares = ((points[:, None] - answers) ** 2).sum(axis=-1)[..., None]
    around = (np.exp(-0.5 * squares / _SPREADS**2) / (2 * np.pi * _SPREADS**2)).mean(axis=(1, 2))
    density = np.exp(belief(points) - total)
    weights = np.append(density[0], softmax(np.log(density[1:] / (density[1:] + around[1:]))))
    heard = zip(said.items(), answers, strict=True)
    return weights, {name: (points - answer, *testimony(each, waves)) for (name, each), answer in heard}


def fit_constants(trials):
    """By method, the constants under which the true curves are likeliest. Prints what each method adds."""
    rng = np.random.default_rng(0)
    prepared = [_prepared(*each, rng) for each in trials if each[2]]
    weights, methods = torch.tensor(np.array([weights for weights, _ in prepared])), {}
    for name in METHODS:
        rows = [row for row, (_, heard) in enumerate(prepared) if name in heard]
        gaps, claimed, signs = (
            torch.tensor(np.array(a)) for a in zip(*(prepared[r][1][name] for r in rows), strict=True)
        )
        centre = torch.cat([torch.zeros(1), signs.mean(0)[1:]])
        constants = torch.zeros(3, signs.shape[1], dtype=torch.float64)
        constants[:, 0] = _EXPECTED
        methods[name] = rows, gaps, claimed, signs - centre, centre, constants.requires_grad_()

    def gain(names):
        """The mean log of the factor by which these methods raise the density of the truth."""
        factors = torch.zeros_like(weights)
        for rows, gaps, claimed, signs, _, constants in map(methods.get, names):
            linear = signs @ constants.T
            covariance = claimed + torch.diag_embed((2 * linear[:, :2].clamp(-4.5, 1)).exp())
            distance = ((gaps @ covariance.inverse()) * gaps).sum(-1)
            density = -3 * (distance / 4).log1p() - (np.log(2 * np.pi) + covariance.logdet() / 2)[:, None]
            factors[rows] += torch.nn.functional.softplus(linear[:, 2:] + density)
        informed = factors[:, 0] - (factors[:, 1:] + weights[:, 1:].log()).logsumexp(1)
        return ((informed.exp() * weights[:, 0] + 0.01) / (weights[:, 0] + 0.01)).log().mean()

    optimiser = torch.optim.Adam([each[-1] for each in methods.values()], 0.06)
    for _ in range(250):
        optimiser.zero_grad()
        strain = sum(
            2 * c[:, 1:].square().sum() + (c[:, 0] - _EXPECTED).square().sum() / 2
            for *_, c in methods.values()
        )
        (strain / len(prepared) - gain(METHODS)).backward()
        optimiser.step()
    with torch.no_grad():
        for name in METHODS:
            print(
                f"{name} adds {gain(METHODS) - gain(METHODS.keys() - {name}):.3f}, in {len(methods[name][0])} fisheries"
            )
        for *_, centre, constants in methods.values():
            constants[:, 0] -= constants @ centre
    return {name: each[-1].detach().numpy() for name, each in methods.items()}
