"""The program that is folded under each simulated figure."""

import csv
import re
import typing

import nbformat
import pytest

import grslib
from grslib.curves.axes import AXES
from grslib.experiment.code_specs import CodeSpec
from grslib.experiment.specs import CurveSpec, Stopping
from grslib.montecarlo.error_trial import ErrorTrial
from grslib.montecarlo.executors import open_executor
from grslib.montecarlo.runner import Runner
from grslib.montecarlo.store import Store
from grslib.workbook.book.program import program
from grslib.workbook.claims.record import BookCurve
from grslib.workbook.locations import NOTEBOOKS, RECORD, notebook_names
from grslib.workbook.parameters import load_parameters, load_profile

WITHOUT_CURVES = {"doubt", "low_weights"}  # their cells decode frames or count codewords themselves
BPSK = {"kind": "bpsk", "ebn0_db": [1, 2]}
BEC = {"kind": "bec", "probability": [0.2, 0.1]}
CODES = [
    {"kind": "grs", "m": 3, "n": 6, "k": 3, "seed": 4, "poly": "x^3 + x^2 + 1"},
    {"kind": "rs", "m": 3, "length": 18, "dimension": 9, "shortened": [0, 2], "punctured": [1, -1]},
    {"kind": "reed_solomon", "n": 7, "k": 3, "first_root": 0},
    {"kind": "bch", "n": 15, "k": 7},
    {"kind": "extended_bch", "length": 16, "dimension": 7},
    {"kind": "reed_muller", "order": 1, "m": 4},
    {"kind": "polar", "length": 32, "dimension": 16},
    {"kind": "nr_polar", "length": 64, "dimension": 32},
    {"kind": "pac", "length": 32, "dimension": 16},
    {"kind": "tail_biting", "dimension": 12, "generators": [5, 7]},
    {"kind": "ccsds_ldpc", "length": 128},
    {"kind": "file", "path": "code.alist"},
]


def key(spec, value, seed):
    """The store's key, which is a hash of the code, the decoder, the channel and the seed."""
    return ErrorTrial(*spec.build(value), seed, spec.source_bits).key


def run(source, monkeypatch):
    """Run a program with one frame for each sweep. Returns the key of each point that it asks for, by value."""
    asked, sweep = [], grslib.sweep

    def shallow(decoder, channel, **options):
        (axis,) = set(AXES) & set(options)
        values = options[axis] if isinstance(options[axis], list) else [options[axis]]
        curve = sweep(decoder, channel, **options | {axis: values[-1], "max_frames": 1, "estimator": "plain"})
        for value in values:
            trial = ErrorTrial(decoder, curve.channel_at(value), options["seed"], options.get("source_bits"))
            asked.append((value, trial.key))
        return curve

    names = {}
    with monkeypatch.context() as patch:
        patch.setattr(grslib, "sweep", shallow)
        exec(source, names)
    assert set(re.findall(r"grslib\.(\w+)", source)) <= set(grslib.__all__)
    assert source.count("import") == 1
    assert all(isinstance(curve, grslib.Curve) for curve in names["curves"])
    return asked


def programs_in(notebook):
    """By figure, as a reader of the committed notebook sees them."""
    found = {}
    for cell in nbformat.read(NOTEBOOKS / f"{notebook}.ipynb", 4).cells:
        for output in cell.get("outputs", []):
            for source in re.findall(r"```python\n(.*?)```", output.get("data", {}).get("text/markdown", ""), re.S):
                found[re.search(r'book\.publish\(\s*"(\w+)"', cell.source)[1]] = source
    return found


def specs_of(params, figure):
    if figure in params.figures:
        return params.figures[figure].curves
    specs = []
    for variant in params.studies[figure].variants:
        settings = [spec for delta in variant.deltas for spec in variant.lcosd_specs(delta)] + variant.stern_specs()
        specs += settings or [variant.spec]
    return specs


@pytest.mark.slow
@pytest.mark.parametrize("notebook", notebook_names())
def test_each_simulated_figure_has_a_program_for_the_points_of_the_record(notebook, monkeypatch):
    params, programs, seed = load_parameters(notebook), programs_in(notebook), load_profile("paper").seed
    with (RECORD / "counts.csv").open(encoding="utf-8") as file:
        recorded = {row["key"] for row in csv.DictReader(file)}
    specs = {figure: specs_of(params, figure) for figure in {*params.figures, *params.studies} - WITHOUT_CURVES}
    assert programs.keys() >= specs.keys()
    # The store keeps importance sampling under other keys, so those points are compared with the parameters alone.
    for figure in specs:
        if load_profile("paper").stopping_for(figure).estimator == "rare":
            recorded |= {key(spec, value, seed) for spec in specs[figure] for value in spec.channel.values}
    for figure, source in programs.items():
        keys = {point for _, point in run(source, monkeypatch)}
        assert keys <= recorded, figure
        assert all(key(spec, spec.channel.values[0], seed) in keys for spec in specs.get(figure, [])), figure


def check(monkeypatch, *described):
    specs = [CurveSpec(label="it's {one}", **keys) for keys in described]
    stopping = Stopping(max_frames=1)
    with open_executor(1, None) as executor:
        simulated = [spec.run(Runner(executor, Store(None)), stopping, 5) for spec in specs]
    curves = [
        BookCurve(**vars(c), spec=spec, stopping=stopping, seed=5) for c, spec in zip(simulated, specs, strict=True)
    ]
    expected = [(value, key(spec, value, 5)) for spec in specs for value in spec.channel.values]
    assert run(program(curves), monkeypatch) == expected


def test_every_kind_of_code_has_an_example_here():
    models = typing.get_args(typing.get_args(CodeSpec)[0])
    kinds = {kind for model in models for kind in typing.get_args(model.model_fields["kind"].annotation)}
    assert kinds == {code["kind"] for code in CODES}


@pytest.mark.parametrize("code", CODES, ids=lambda code: code["kind"])
def test_every_kind_of_code(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grslib.write_code(grslib.reed_muller(1, 3), "code.alist")
    check(monkeypatch, {"code": code, "channel": BEC, "decoder": {"kind": "erasure"}})


@pytest.mark.parametrize("coset", [True, False])
@pytest.mark.parametrize(
    ("channel", "p"),
    [(BPSK, 2), (BPSK | {"kind": "rayleigh"}, 2), (BPSK | {"kind": "pam3"}, 3), (BPSK | {"kind": "pam"}, 3)]
    + [(BEC | {"kind": kind}, 2) for kind in ("bec", "bsc", "z")],
)
def test_every_kind_of_channel(channel, p, coset, monkeypatch):
    code = {"kind": "grs", "p": p, "m": 2, "n": 3, "k": 2}
    check(monkeypatch, {"code": code, "channel": channel | {"coset": coset}, "decoder": {"kind": "lcosd", "delta": 1}})


def test_curves_that_differ_in_one_value_share_a_loop(monkeypatch):
    shared = {"channel": BEC, "decoder": {"kind": "erasure"}}
    check(monkeypatch, *({"code": CODES[0] | {"seed": seed}} | shared for seed in (1, 2)))
