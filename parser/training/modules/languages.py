"""The layers of a multilingual model: a vector for each language, and a tagger that they share."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from arcloom.parser.compiler.arrays import Ints
from arcloom.parser.models.description import Description
from arcloom.parser.models.multilingual import tag_parts
from arcloom.parser.training.modules.layers import parameter
from arcloom.parser.training.modules.operations import linear


class LanguageVectors(nn.Module):
    """That for an unknown language is zero, since the layers' biases can stand for it."""

    def __init__(self, languages: int, width: int) -> None:
        super().__init__()
        self.known = parameter((languages - 1, width), 0.1)

    def table(self) -> Tensor:
        """A row for each language."""
        return functional.pad(self.known, (0, 0, 1, 0))

    def forward(self, languages: Ints) -> Tensor:
        """A row for each word."""
        return self.table().index_select(0, torch.from_numpy(languages).to(self.known.device))


class SharedTagger(nn.Module):
    """It scores the parts of analyses, such as `Case=Acc`, which all languages share. A word's
    analysis is chosen among those of its language, by the sum of its parts and its own bias."""

    def __init__(self, description: Description) -> None:
        super().__init__()
        number = {part: row for row, part in enumerate(description.tag_parts)}
        # For each language: the parts that it has, and which of them each of its analyses has.
        self._languages = list[tuple[Tensor, Tensor]]()
        for record in description.languages.values():
            has_part = np.zeros((len(number), len(analyses := record.analysis_list())), np.float32)
            for column, analysis in enumerate(analyses):
                has_part[[number[part] for part in tag_parts(analysis)], column] = 1
            used = np.flatnonzero(has_part.any(axis=1))
            self._languages.append((torch.from_numpy(used), torch.from_numpy(has_part[used])))
        self._sizes = [has_part.shape[1] for _, has_part in self._languages]
        self.parts = parameter((len(number), description.config.width), 0.01)
        self.output_bias = parameter((sum(self._sizes),), 0.0)

    def loss(self, words: Tensor, languages: Ints, targets: Ints) -> Tensor:
        """Summed over the words."""
        device, order = words.device, np.argsort(languages, kind="stable")
        counts = np.bincount(languages, minlength=len(self._sizes)).tolist()
        scores = linear(words.index_select(0, torch.from_numpy(order).to(device)), self.parts)
        wanted = torch.from_numpy(targets[order]).long().to(device).split(counts)
        rows = zip(
            self._languages,
            scores.split(counts),
            self.output_bias.split(self._sizes),
            wanted,
            strict=True,
        )
        with torch.autocast(device.type, enabled=False):
            losses = [
                functional.cross_entropy(
                    torch.addmm(bias, some.index_select(1, used.to(device)), has_part.to(device)),
                    right,
                    reduction="sum",
                )
                for (used, has_part), some, bias, right in rows
                if len(right)
            ]
        return torch.stack(losses).sum()

    def export(self) -> dict[str, Tensor]:
        """The weights under their names in a model file. `tagger` is for an unknown language."""
        (used, has_part), bias = self._languages[0], self.output_bias[: self._sizes[0]]
        return {
            "languages.parts": self.parts,
            "languages.tag_bias": self.output_bias,
            "tagger.output": has_part.T @ self.parts.cpu()[used],
            "tagger.output_bias": bias[None],
        }
