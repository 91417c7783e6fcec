"""Builds the ONNX graph of a causal transformer, with its large matrices quantised to 8 bits.

The hub has these models as plain weights, and exporting them in the usual way needs PyTorch.

A few activations are a hundred times larger than the rest, and would use up the 8-bit range. So
weights and activations are both rotated by a Hadamard matrix, which spreads the outliers and leaves
the product unchanged (the idea of QuaRot, Ashkboos et al. 2024).
"""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray
from onnx import TensorProto, helper, numpy_helper
from scipy.linalg import hadamard

BLOCK = 64  # columns that are rotated together
ROTATION = hadamard(BLOCK, np.float32) / np.float32(BLOCK**0.5)  # it is its own inverse
Array = NDArray[Any]


def rotated(rows: Array) -> Array:
    """Multiply each BLOCK consecutive columns by the Hadamard matrix. The shape is kept."""
    return np.asarray(rows.reshape(-1, BLOCK).astype(np.float32) @ ROTATION).reshape(rows.shape)


def quantised(matrix: Array) -> tuple[Array, Array]:
    """Rotate a matrix (rows, columns) and quantise each row to 8 bits.

    Returns
    -------
    levels : (rows, columns) uint8
    scales : (rows,)
        The rotated matrix is about (levels - 128) * scales[:, None].
    """
    if matrix.shape[1] % BLOCK:
        raise ValueError(f"its width of {matrix.shape[1]} is no multiple of {BLOCK}")
    levels, scales = np.empty(matrix.shape, np.uint8), np.empty(len(matrix), np.float32)
    for first in range(0, len(matrix), 512):  # in parts, which keeps the peak of memory low
        part = rotated(matrix[first : first + 512])
        scale = scales[first : first + 512] = np.abs(part).max(axis=1) / 127 + 1e-12
        levels[first : first + 512] = part / scale[:, None] + 128.5
    return levels, scales


class Graph:
    """An ONNX graph under construction.

    A tensor is passed by its name: each method adds nodes and returns the name of their result.
    Activations have one row per token.
    """

    def __init__(self) -> None:
        self.weights: dict[str, Array] = {}  # handed to the runtime beside the graph
        self._nodes: list[Any] = []
        self._inputs: list[Any] = []
        self._constants: list[Any] = []
        self._names = (f"v{number}" for number in itertools.count())
        self._keys: list[str] = []
        self._values: list[str] = []
        self._rotation = self._constant(ROTATION)
        self._normalised_inputs: dict[str, tuple[str, str]] = {}
        self.input("mask", 2)

    def input(self, name: str, rank: int, kind: int = TensorProto.FLOAT) -> str:
        """Declare an input of the graph with `rank` dimensions."""
        self._inputs.append(helper.make_tensor_value_info(name, kind, [None] * rank))
        return name

    def op(self, kind: str, *inputs: Any, domain: str = "", **attributes: Any) -> str:
        """Add one ONNX operator. An input that is not a tensor's name becomes a constant."""
        names = [x if isinstance(x, str) else self._constant(x) for x in inputs]
        name = next(self._names)
        self._nodes.append(helper.make_node(kind, names, [name], domain=domain, **attributes))
        return name

    def linear(self, x: str, matrix: Array, bias: Array | None = None) -> str:
        """Add the 8-bit layer x @ matrix.T + bias, where `matrix` is (outputs, inputs)."""
        (levels, scales), name = quantised(matrix), next(self._names)
        self.weights[name] = np.ascontiguousarray(levels.T)
        tensor = TensorProto(name=name, data_type=TensorProto.UINT8, dims=levels.shape[::-1])
        tensor.data_location = TensorProto.EXTERNAL
        tensor.external_data.add(key="location", value="memory")
        self._constants.append(tensor)
        unit, peak = self._normalised(x)
        y = self.op(
            "DynamicQuantizeMatMul", unit, name, scales, np.uint8(128), domain="com.microsoft"
        )
        y = self.op("Mul", y, peak)
        return y if bias is None else self.op("Add", y, bias)

    def heads(self, x: str, count: int) -> str:
        """Split (tokens, count × size) into attention heads, (count, tokens, size)."""
        return self.op("Transpose", self.op("Reshape", x, [0, count, -1]), perm=[1, 0, 2])

    def attend(self, queries: str, keys: str, values: str, groups: int, size: int) -> str:
        """Add attention over the cached tokens and the new ones that the input `mask` allows.

        `queries` is (heads, tokens, size). `keys` and `values` are (groups, tokens, size), each
        shared by heads / groups query heads. The result is (tokens, heads × size).
        """
        layer, op = len(self._keys), self.op
        self._keys.append(keys)
        self._values.append(values)
        keys = op("Concat", self.input(f"keys{layer}", 3), keys, axis=1)
        values = op("Concat", self.input(f"values{layer}", 3), values, axis=1)
        scores = op(
            "FusedMatMul", op("Reshape", queries, [groups, -1, size]), keys,
            domain="com.microsoft", transB=1, alpha=size**-0.5,
        )  # fmt: skip
        mixed = op("MatMul", op("Softmax", op("Add", scores, "mask"), axis=-1), values)
        by_token = op("Transpose", op("Reshape", mixed, op("Shape", queries)), perm=[1, 0, 2])
        return op("Reshape", by_token, [0, -1])

    def serialised(self, logits: str) -> bytes:
        """Return the ONNX model as bytes.

        Its two outputs are the logits, and the new tokens' keys of all layers followed by their
        values.
        """
        outputs = [logits, self.op("Concat", *self._keys, *self._values, axis=0)]
        described = [helper.make_tensor_value_info(x, TensorProto.FLOAT, None) for x in outputs]
        graph = helper.make_graph(self._nodes, "model", self._inputs, described, self._constants)
        sets = [helper.make_opsetid("", 20), helper.make_opsetid("com.microsoft", 1)]
        model = helper.make_model(graph, opset_imports=sets, ir_version=9)
        return bytes(model.SerializeToString())

    def _normalised(self, x: str) -> tuple[str, str]:
        """Return `x` rotated and scaled to a peak of 1 for each token, and those peaks."""
        if x not in self._normalised_inputs:
            op = self.op
            turned = op("MatMul", op("Reshape", x, [-1, BLOCK]), self._rotation)
            turned = op("Reshape", turned, op("Shape", x))
            peak = op("Add", op("ReduceMax", op("Abs", turned), [1]), 1e-12)
            self._normalised_inputs[x] = (op("Div", turned, peak), peak)
        return self._normalised_inputs[x]

    def _constant(self, value: Any) -> str:
        array, name = np.asarray(value), next(self._names)
        array = array.astype({"i": np.int64, "u": np.uint8}.get(array.dtype.kind, np.float32))
        self._constants.append(numpy_helper.from_array(array, name))
        return name
