"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is unpickled, and no size in a header is trusted."""

import io
import math
import zipfile

import numpy as np

from grslib.formats.lines import MAX_NOTE
from grslib.formats.stored import MAX_MATRICES, Stored, check_shape, check_unpacked_size, checked_sparse, damage_refused


def read_npy(data: bytes, _request: object) -> list[Stored]:
    """The array, and the title that `write_code` may have put after it."""
    array, rest = _array(data)
    if array is None:
        raise ValueError("it must be a whole .npy file of numbers, with no pickled objects")
    if rest.startswith(np.lib.format.MAGIC_PREFIX):
        return [Stored(array, warnings=("several arrays were saved to the file, and the first was read",))]
    return [Stored(array, notes=(rest.decode("latin-1"),))]


def _array(data: bytes) -> tuple[np.ndarray | None, bytes]:
    """The array of a .npy file, or None for pickled objects, and the bytes that follow it."""
    stream = io.BytesIO(data)
    with damage_refused():
        is_version_1 = np.lib.format.read_magic(stream) == (1, 0)
        read_header = np.lib.format.read_array_header_1_0 if is_version_1 else np.lib.format.read_array_header_2_0
        shape, is_fortran, dtype = read_header(stream)
        if dtype.hasobject:
            return None, b""
        end = stream.tell() + math.prod(shape) * dtype.itemsize
        if end > len(data) or min(shape, default=0) < 0:
            raise ValueError(f"it must be a whole .npy file, but is too short for an array of shape {shape}")
        array = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
        return array.reshape(shape, order="F" if is_fortran else "C"), data[end : end + MAX_NOTE]


def read_npz(data: bytes, _request: object) -> list[Stored]:
    """One sparse matrix, or every array by its name. A .npz file is a ZIP archive of .npy files."""
    import scipy.sparse

    if data.count(b"PK\x01\x02") > MAX_MATRICES:  # these bytes start each entry of the archive's directory
        raise ValueError(f"it must hold at most {MAX_MATRICES} arrays")
    with damage_refused(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if not all(member.filename.endswith(".npy") for member in members):
            raise ValueError("it is another ZIP archive, such as an Excel .xlsx workbook; save the matrix as CSV")
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise ValueError("its arrays must be stored or deflated, as NumPy does")
        check_unpacked_size(sum(member.file_size for member in members))
        arrays = {}
        for member in members:
            with archive.open(member) as file:
                arrays[member.filename.removesuffix(".npy")] = _array(file.read(member.file_size))[0]
        if not {"format", "shape", "data"} <= arrays.keys():
            return [Stored(array, name) for name, array in arrays.items()]
        check_shape(tuple(np.ravel(arrays["shape"])[:3].tolist()))  # type: ignore[arg-type]
        return [Stored(checked_sparse(scipy.sparse.load_npz(io.BytesIO(data))))]
