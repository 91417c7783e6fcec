"""Runs a causal transformer from a folder in the hub's format, on one core."""

import json
import os
from collections.abc import Sequence
from pathlib import Path

import ml_dtypes  # noqa: F401 - teaches NumPy the bfloat16 that many weights come in
import numpy as np
from safetensors import safe_open

from fvep_speller.adapters.models.architectures import ARCHITECTURES
from fvep_speller.adapters.models.graph import Array

HIDDEN = np.float32(-1e9)


class Transformer:
    """Text that was read is held as a cache: an array of (heads of all layers, tokens, size)."""

    def __init__(self, folder: Path) -> None:
        config = json.loads((folder / "config.json").read_text("utf-8"))
        if (family := config.get("model_type")) not in ARCHITECTURES:
            raise ValueError(f"its type is {family}, and not {' or '.join(ARCHITECTURES)}")
        with safe_open(folder / "model.safetensors", "np") as file:
            stored = file.keys()
            names = {x.removeprefix("model.").removeprefix("transformer."): x for x in stored}
            network = ARCHITECTURES[family](config, lambda name: file.get_tensor(names[name]))
        # It reports to its maker unless this is set before it is imported.
        os.environ["ORT_DISABLE_TELEMETRY"] = "1"
        import onnxruntime

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads, options.log_severity_level = 1, 4
        # The graph is written as it should run.
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
        options.enable_mem_pattern = options.enable_cpu_mem_arena = False
        weights = network.graph.weights
        values = [onnxruntime.OrtValue.ortvalue_from_numpy(x) for x in weights.values()]
        options.add_external_initializers(list(weights), values)
        self._session = onnxruntime.InferenceSession(
            network.graph.serialised(network.logits), options, ["CPUExecutionProvider"]
        )
        self._inputs, self._sharing = network.inputs, network.heads // network.groups
        self._names = [f"{kind}{i}" for kind in ("keys", "values") for i in range(network.layers)]
        self.empty = np.zeros((len(self._names) * network.groups, 0, network.head_size), np.float32)

    def read(self, cache: Array, tokens: Sequence[int]) -> tuple[Array, Array]:
        """The chance of each token after these, and what they add to the cache."""
        count, known = len(tokens), cache.shape[1]
        sees = np.tri(count, known + count, known, bool)
        chances, added = self._run(cache, tokens, sees, [count - 1])
        return chances[0], added

    def branch(self, cache: Array, paths: Sequence[Sequence[int]]) -> Array:
        """(paths, tokens): what follows each of several continuations.

        They are read in one pass, as a tree in which a token sees only its ancestors.
        """
        nodes = list(dict.fromkeys(tuple(p[: i + 1]) for p in paths for i in range(len(p))))
        ancestors = np.array([[node[: len(other)] == other for other in nodes] for node in nodes])
        sees = np.hstack([np.ones((len(nodes), cache.shape[1]), bool), ancestors])
        rows = [nodes.index(tuple(path)) for path in paths]
        return self._run(cache, [node[-1] for node in nodes], sees, rows)[0]

    def _run(
        self, cache: Array, tokens: Sequence[int], sees: Array, rows: list[int]
    ) -> tuple[Array, Array]:
        feed = self._inputs(np.array(tokens), sees.sum(axis=1) - 1)
        feed |= {"mask": np.tile(HIDDEN * ~sees, (self._sharing, 1)), "rows": np.array(rows)}
        feed |= zip(self._names, np.split(cache, len(self._names)), strict=True)
        logits, added = self._session.run(None, feed)
        chances = np.exp(logits - logits.max(axis=1, keepdims=True))
        return chances / chances.sum(axis=1, keepdims=True), added
