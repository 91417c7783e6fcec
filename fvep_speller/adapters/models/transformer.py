"""Runs a causal transformer from a folder in the hub's format, on one core.

The two families of causal transformer: GPT-2's, and Llama's, to which SmolLM2 belongs.
"""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ml_dtypes  # noqa: F401 - teaches NumPy the bfloat16 that many weights come in
import numpy as np
from onnx import TensorProto
from safetensors import safe_open

from fvep_speller.adapters.models.graph import Array, Graph, quantised, rotated

Weights = Callable[[str], Array]  # by the name without its `model.` or `transformer.`


@dataclass(frozen=True)
class Network:
    graph: Graph
    logits: str
    inputs: Callable[[Array, Array], dict[str, Array]]  # from tokens and their positions
    layers: int
    heads: int
    groups: int  # heads with keys of their own
    head_size: int


def gpt2(config: Mapping[str, Any], weight: Weights) -> Network:
    """Radford et al. 2019."""
    graph, heads, width = Graph(), config["n_head"], config["n_embd"]
    op, x = graph.op, graph.input("embedded", 2)

    def norm(x: str, name: str) -> str:
        terms = (weight(f"{name}.weight"), weight(f"{name}.bias"))
        return op("LayerNormalization", x, *terms, epsilon=config["layer_norm_epsilon"])

    def linear(x: str, name: str, part: slice = slice(None)) -> str:
        return graph.linear(x, weight(f"{name}.weight").T[part], weight(f"{name}.bias")[part])

    for layer in (f"h.{number}" for number in range(config["n_layer"])):
        normed = norm(x, f"{layer}.ln_1")
        queries, keys, values = (
            graph.heads(linear(normed, f"{layer}.attn.c_attn", slice(i, i + width)), heads)
            for i in range(0, 3 * width, width)
        )
        attended = graph.attend(queries, keys, values, heads, width // heads)
        x = op("Add", x, linear(attended, f"{layer}.attn.c_proj"))
        inner = linear(norm(x, f"{layer}.ln_2"), f"{layer}.mlp.c_fc")
        inner = op("FastGelu", inner, domain="com.microsoft")
        x = op("Add", x, linear(inner, f"{layer}.mlp.c_proj"))
    logits = graph.linear(norm(_wanted(graph, x), "ln_f"), table := weight("wte.weight"))
    embed, places = _embedding(table), weight("wpe.weight").astype(np.float32)

    def inputs(tokens: Array, positions: Array) -> dict[str, Array]:
        return {"embedded": embed(tokens) + places[positions]}

    return Network(graph, logits, inputs, config["n_layer"], heads, heads, width // heads)


def llama(config: Mapping[str, Any], weight: Weights) -> Network:
    """Touvron et al. 2023, with grouped queries."""
    if config.get("rope_scaling") or config.get("attention_bias") or config.get("mlp_bias"):
        raise ValueError("scaled rotary positions and biases are not supported")
    graph, heads = Graph(), config["num_attention_heads"]
    groups = config.get("num_key_value_heads", heads)
    size = config.get("head_dim") or config["hidden_size"] // heads
    op, x = graph.op, graph.input("embedded", 2)
    cosines, sines = graph.input("cosines", 2), graph.input("sines", 2)
    quarter_turn = np.eye(size, k=size // 2) - np.eye(size, k=-size // 2)

    def norm(x: str, name: str) -> str:
        scale = weight(f"{name}.weight")
        return op("SimplifiedLayerNormalization", x, scale, epsilon=config["rms_norm_eps"])

    def linear(x: str, name: str) -> str:
        return graph.linear(x, weight(f"{name}.weight"))

    def placed(x: str) -> str:
        return op("Add", op("Mul", x, cosines), op("Mul", op("MatMul", x, quarter_turn), sines))

    for layer in (f"layers.{number}" for number in range(config["num_hidden_layers"])):
        normed = norm(x, f"{layer}.input_layernorm")
        queries, keys, values = (
            graph.heads(linear(normed, f"{layer}.self_attn.{name}_proj"), count)
            for name, count in (("q", heads), ("k", groups), ("v", groups))
        )
        attended = graph.attend(placed(queries), placed(keys), values, groups, size)
        x = op("Add", x, linear(attended, f"{layer}.self_attn.o_proj"))
        normed = norm(x, f"{layer}.post_attention_layernorm")
        gate = linear(normed, f"{layer}.mlp.gate_proj")
        gate = op("QuickGelu", gate, domain="com.microsoft", alpha=1.0)  # which is SiLU
        inner = op("Mul", gate, linear(normed, f"{layer}.mlp.up_proj"))
        x = op("Add", x, linear(inner, f"{layer}.mlp.down_proj"))
    table = weight("embed_tokens.weight")
    head = table if config.get("tie_word_embeddings") else weight("lm_head.weight")
    logits, embed = graph.linear(norm(_wanted(graph, x), "norm"), head), _embedding(table)
    theta = (config.get("rope_parameters") or config).get("rope_theta", 10_000)
    radians_a_token = np.tile(theta ** (-np.arange(0, size, 2) / size), 2)

    def inputs(tokens: Array, positions: Array) -> dict[str, Array]:
        angles = np.outer(positions, radians_a_token).astype(np.float32)
        return {"embedded": embed(tokens), cosines: np.cos(angles), sines: np.sin(angles)}

    return Network(graph, logits, inputs, config["num_hidden_layers"], heads, groups, size)


ARCHITECTURES = {"gpt2": gpt2, "llama": llama}


def _wanted(graph: Graph, x: str) -> str:
    """Logits are a fifth of the work, so only the rows that are asked for get them."""
    return graph.op("Gather", x, graph.input("rows", 1, TensorProto.INT64))


def _embedding(table: Array) -> Callable[[Array], Array]:
    levels, scales = quantised(table)

    def embed(tokens: Array) -> Array:
        return rotated((levels[tokens] - np.float32(128)) * scales[tokens, None])

    return embed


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
