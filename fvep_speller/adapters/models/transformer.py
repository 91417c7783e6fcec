"""Runs a causal transformer in ONNX Runtime on one core, from a folder in the hub's format.

Two architectures are supported: GPT-2, and Llama, to which SmolLM2 belongs.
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

Weights = Callable[[str], Array]  # looks up a tensor, named without `model.` or `transformer.`
MASKED = np.float32(-1e9)  # added to the attention score of a token that must not be seen


@dataclass(frozen=True)
class Network:
    """A transformer's ONNX graph, with its dimensions and the function that makes its inputs."""

    graph: Graph
    logits: str  # the name of the output tensor
    inputs: Callable[[Array, Array], dict[str, Array]]  # from tokens and their positions
    layers: int
    heads: int
    groups: int  # key-value heads, which the query heads share
    head_size: int


def gpt2(config: Mapping[str, Any], weight: Weights) -> Network:
    """Build a GPT-2 network (Radford et al. 2019) from its config.json and weights."""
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
    logits = graph.linear(norm(_selected_rows(graph, x), "ln_f"), table := weight("wte.weight"))
    embed, places = _embedding(table), weight("wpe.weight").astype(np.float32)

    def inputs(tokens: Array, positions: Array) -> dict[str, Array]:
        return {"embedded": embed(tokens) + places[positions]}

    return Network(graph, logits, inputs, config["n_layer"], heads, heads, width // heads)


def llama(config: Mapping[str, Any], weight: Weights) -> Network:
    """Build a Llama network (Touvron et al. 2023) with grouped-query attention."""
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

    def rotary(x: str) -> str:
        return op("Add", op("Mul", x, cosines), op("Mul", op("MatMul", x, quarter_turn), sines))

    for layer in (f"layers.{number}" for number in range(config["num_hidden_layers"])):
        normed = norm(x, f"{layer}.input_layernorm")
        queries, keys, values = (
            graph.heads(linear(normed, f"{layer}.self_attn.{name}_proj"), count)
            for name, count in (("q", heads), ("k", groups), ("v", groups))
        )
        attended = graph.attend(rotary(queries), rotary(keys), values, groups, size)
        x = op("Add", x, linear(attended, f"{layer}.self_attn.o_proj"))
        normed = norm(x, f"{layer}.post_attention_layernorm")
        gate = linear(normed, f"{layer}.mlp.gate_proj")
        gate = op("QuickGelu", gate, domain="com.microsoft", alpha=1.0)  # which is SiLU
        inner = op("Mul", gate, linear(normed, f"{layer}.mlp.up_proj"))
        x = op("Add", x, linear(inner, f"{layer}.mlp.down_proj"))
    table = weight("embed_tokens.weight")
    head = table if config.get("tie_word_embeddings") else weight("lm_head.weight")
    logits, embed = graph.linear(norm(_selected_rows(graph, x), "norm"), head), _embedding(table)
    theta = (config.get("rope_parameters") or config).get("rope_theta", 10_000)
    radians_a_token = np.tile(theta ** (-np.arange(0, size, 2) / size), 2)

    def inputs(tokens: Array, positions: Array) -> dict[str, Array]:
        angles = np.outer(positions, radians_a_token).astype(np.float32)
        return {"embedded": embed(tokens), cosines: np.cos(angles), sines: np.sin(angles)}

    return Network(graph, logits, inputs, config["num_hidden_layers"], heads, groups, size)


ARCHITECTURES = {"gpt2": gpt2, "llama": llama}


def _selected_rows(graph: Graph, x: str) -> str:
    """Keep only the tokens in the input `rows`, since logits are a fifth of the work."""
    return graph.op("Gather", x, graph.input("rows", 1, TensorProto.INT64))


def _embedding(table: Array) -> Callable[[Array], Array]:
    """Return a lookup from token ids to embeddings, which stores the table in 8 bits."""
    levels, scales = quantised(table)

    def embed(tokens: Array) -> Array:
        return rotated((levels[tokens] - np.float32(128)) * scales[tokens, None])

    return embed


class Transformer:
    """A loaded model that gives the probabilities of the next token.

    The caller holds the text read so far as a key-value cache, shape (2 × layers × groups, tokens,
    head size). `empty` is the cache of no text.
    """

    def __init__(self, folder: Path) -> None:
        config = json.loads((folder / "config.json").read_text("utf-8"))
        if (family := config.get("model_type")) not in ARCHITECTURES:
            raise ValueError(f"its type is {family}, and not {' or '.join(ARCHITECTURES)}")
        with safe_open(folder / "model.safetensors", "np") as file:
            stored = file.keys()
            names = {x.removeprefix("model.").removeprefix("transformer."): x for x in stored}
            network = ARCHITECTURES[family](config, lambda name: file.get_tensor(names[name]))
        # ONNX Runtime sends telemetry unless this is set before it is imported.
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
        self._inputs, self._heads_per_group = network.inputs, network.heads // network.groups
        self._names = [f"{kind}{i}" for kind in ("keys", "values") for i in range(network.layers)]
        self.empty = np.zeros((len(self._names) * network.groups, 0, network.head_size), np.float32)

    def read(self, cache: Array, tokens: Sequence[int]) -> tuple[Array, Array]:
        """Return the next token's probabilities (vocabulary,), and the cache of `tokens`."""
        count, known = len(tokens), cache.shape[1]
        visible = np.tri(count, known + count, known, bool)
        chances, added = self._run(cache, tokens, visible, [count - 1])
        return chances[0], added

    def branch(self, cache: Array, paths: Sequence[Sequence[int]]) -> Array:
        """Return the next token's probabilities after each path, shape (paths, vocabulary).

        The paths are read in one pass, as a tree in which a token attends only to its ancestors.
        """
        nodes = list(dict.fromkeys(tuple(p[: i + 1]) for p in paths for i in range(len(p))))
        ancestors = np.array([[node[: len(other)] == other for other in nodes] for node in nodes])
        visible = np.hstack([np.ones((len(nodes), cache.shape[1]), bool), ancestors])
        rows = [nodes.index(tuple(path)) for path in paths]
        return self._run(cache, [node[-1] for node in nodes], visible, rows)[0]

    def _run(
        self, cache: Array, tokens: Sequence[int], visible: Array, rows: list[int]
    ) -> tuple[Array, Array]:
        """Run one forward pass, and return the probabilities after `rows` and the new cache.

        `sees` (tokens, cached + tokens) is True where a token may attend to another.
        """
        feed = self._inputs(np.array(tokens), visible.sum(axis=1) - 1)
        mask = np.where(visible, np.float32(0), MASKED)
        feed |= {"mask": np.tile(mask, (self._heads_per_group, 1)), "rows": np.array(rows)}
        feed |= zip(self._names, np.split(cache, len(self._names)), strict=True)
        logits, added = self._session.run(None, feed)
        chances = np.exp(logits - logits.max(axis=1, keepdims=True))
        return chances / chances.sum(axis=1, keepdims=True), added
