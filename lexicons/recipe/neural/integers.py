"""The encoder in 8-bit integers, which labels about twice as fast."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

import torch
from torch import nn

from fastseg.neural.encoder import Encoder


class _Linear(nn.Module):
    """A few channels and tokens are huge. Without a scale for each, the error is 25 times as large."""

    def __init__(self, linear: nn.Linear, peaks: torch.Tensor) -> None:
        super().__init__()
        self.scales = (linear.weight.abs().amax(0) / peaks.clamp(min=0.3)).sqrt().detach()
        self.bias, scaled = linear.bias, nn.Linear(linear.in_features, linear.out_features, bias=False)
        scaled.weight.data = linear.weight.data / self.scales
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # deprecated, with no successor in PyTorch itself
            settings = {nn.Linear: torch.ao.quantization.per_channel_dynamic_qconfig}
            self.product = torch.ao.quantization.quantize_dynamic(nn.Sequential(scaled), settings)

    def forward(self, rows: torch.Tensor) -> torch.Tensor:
        rows = rows * self.scales
        peaks = rows.abs().amax(-1, keepdim=True)
        return torch.addcmul(self.bias, self.product(rows.div_(peaks)), peaks)


def integer_encoder(sample: Sequence[str]) -> Encoder:
    """The sample shows how large each channel gets."""
    encoder, peaks = Encoder(), dict[nn.Module, torch.Tensor]()

    def note(linear: nn.Module, inputs: tuple[torch.Tensor]) -> None:
        peak = inputs[0].abs().amax((0, 1))
        peaks[linear] = torch.maximum(peaks.get(linear, peak), peak)

    linears = {name: each for name, each in encoder.model.named_modules() if isinstance(each, nn.Linear)}
    for linear in linears.values():
        linear.register_forward_pre_hook(note)
    encoder.read(sample)
    for name, linear in linears.items():
        encoder.model.set_submodule(name, _Linear(linear, peaks[linear].clone()))
    return encoder
