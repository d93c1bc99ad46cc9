"""Trains the small network of lfanb.analysis.calibration. It needs PyTorch, which lfanb itself does not."""

import numpy as np
import torch
from calibration_stocks import LOG_K
from torch import nn

from lfanb.analysis.calibration import LOG_LINFS, LOG_RATES


class Network(nn.Module):
    def __init__(self, survey_size, curve_size, width=32):
        super().__init__()
        self.survey_in, self.survey_out = nn.Linear(survey_size, 48), nn.Linear(48, 2 * width)
        self.curve_in, self.middle, self.out = (
            nn.Linear(curve_size, width),
            nn.Linear(width, 16),
            nn.Linear(16, 1),
        )

    def forward(self, surveys, curves):
        gain, shift = self.survey_out(torch.tanh(self.survey_in(surveys)))[:, None, None].chunk(2, dim=-1)
        hidden = torch.relu(torch.addcmul(shift, self.curve_in(curves), 1 + gain))
        return self.out(torch.relu(self.middle(hidden)))[..., 0]


def _nearness(values, nodes):
    """Each value shared between the two nodes beside it."""
    place = np.interp(values, nodes, np.arange(nodes.size))
    return np.maximum(1 - np.abs(place[:, None] - np.arange(nodes.size)), 0)


def train(surveys, curves, truths, epochs=14, seed=0):
    """The weights under which the true curves are likeliest. `truths` holds log rate, log Linf and the pivot."""
    torch.manual_seed(seed)
    rates, linfs, pivots = truths.T
    targets = _nearness(rates, LOG_RATES)[:, :, None] * _nearness(linfs, LOG_LINFS)[:, None]
    log_k = LOG_RATES[:, None] - np.log(np.exp(LOG_LINFS) - pivots[:, None, None])
    priors = -0.5 * ((log_k - LOG_K[0]) / LOG_K[1]) ** 2 + np.log(np.gradient(LOG_LINFS))
    mean, sd = surveys.mean(axis=0), surveys.std(axis=0)
    standard, targets, priors = (
        torch.tensor(each).float() for each in ((surveys - mean) / sd, targets, priors)
    )
    curves, network = torch.from_numpy(curves), Network(surveys.shape[1], curves.shape[-1])

    def loss(rows):
        heights = network(standard[rows], curves[rows].float()) + priors[rows]
        return -(heights.flatten(1).log_softmax(1) * targets[rows].flatten(1)).sum(1).mean()

    held_out, batches = len(surveys) // 20, len(surveys) // 48
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.15)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.008, total_steps=epochs * batches)
    for epoch in range(epochs):
        total = 0
        for rows in (held_out + torch.randperm(len(surveys) - held_out)).tensor_split(batches):
            optimiser.zero_grad()
            (value := loss(rows)).backward()
            optimiser.step()
            schedule.step()
            total += value.item() / batches
        with torch.no_grad():
            print(f"epoch {epoch}: loss {total:.3f}, held out {loss(torch.arange(held_out)):.3f}", flush=True)
    weights = {name: value.numpy() for name, value in network.state_dict().items()}
    low, high = np.quantile(surveys, [0.001, 0.999], axis=0)
    return weights | {"mean": mean, "sd": sd, "low": low, "high": high}
