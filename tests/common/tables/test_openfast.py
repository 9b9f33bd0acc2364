import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from seaframe.common import InputError, SeaframeWarning, read_table
from seaframe.studies import Study

pytestmark = pytest.mark.filterwarnings("error")
NAMES, UNITS = ("Time", "YawBrFxp", "-ReactMXss"), ("(s)", "(kN)", "(N*m)")
ROWS = np.array([[30.0, 1.5, -20], [30.5, 99.0, 40], [31.0, 2.5, 10], [31.5, 2.0, 0]])
TEXT = (
    '\nPredictions were generated on 09-Oct-2018 using OpenFAST\n\nDescription: 5 MW, 12" pipe; 3\n\n'
    "Time\tYawBrFxp\t-ReactMXss\n(s)\t(kN)\t(N*m)\n" + "".join(f"{t:10.4f}\t{f:.3E}\t{m:.3E}\n" for t, f, m in ROWS)
)


def packed(kind):
    width, scales, offsets = 12 if kind == 4 else 10, [100, 8], [-50, 3]
    content = struct.pack("<h", kind) + struct.pack("<h", width) * (kind == 4) + struct.pack("<2i", 2, len(ROWS))
    content += struct.pack("<2d", *((10, -7) if kind == 1 else (30, 0.5)))
    content += struct.pack("<4f", *scales, *offsets) * (kind != 3) + struct.pack("<i", 5) + b"hello"
    content += "".join(word.ljust(width) for word in NAMES + UNITS).encode()
    content += (ROWS[:, 0] * 10 - 7).astype("<i4").tobytes() * (kind == 1)
    return content + (ROWS[:, 1:] if kind == 3 else (ROWS[:, 1:] * scales + offsets).astype("<i2")).tobytes()


@pytest.mark.parametrize("content", [TEXT, TEXT.replace("\t", "  "), *map(packed, (1, 2, 3)), packed(4) + b"spare"])
def test_every_kind_of_output(read, content):
    table = read(content, convert_units=True)
    assert (table.columns, table.units) == (NAMES, ("s", "kN", "N*m"))
    assert_allclose([table.column(name) for name in NAMES], (ROWS * [1, 1e3, 1]).T)


def test_a_long_run_and_an_exponent_without_its_e(read):
    for last, value in (("1.0E-02", 0.01), ("1.0-100", 1e-100)):
        table = read(TEXT + "32.0\t1.0E+00\t-2.0E+00\n" * 4500 + f"33.0\t{last}\t0.0\n")
        assert (len(table), table.column("YawBrFxp")[-1]) == (4505, value)


def test_a_run_that_stopped(read):
    with pytest.warns(SeaframeWarning, match="line 12 is cut short"):
        assert len(read(TEXT + "32.0000\t1.2")) == 4
    for end in range(2, len(packed(4)), 7):
        with pytest.raises(InputError, match="not a whole OpenFAST"):
            read(packed(4)[:end])


def test_a_channel_as_a_load_in_time(saved):
    def history(**keys):
        time = {"shape": "history", "file": str(saved(packed(2), "run.outb")), "convert_units": True, **keys}
        loads = [{"type": "nodal", "node": "top", "force": [1, 0, 0], "time": time}]
        study = Study({"nodes": {"top": [0, 0, 0]}, "loads": loads, "transient": {"duration": 1, "step": 0.1}})
        return study.model().loads[0].time

    assert_allclose(history(factor="YawBrFxp").factor, ROWS[:, 1] * 1e3)
    with pytest.raises(InputError, match="name it with `factor`"):
        history()


@pytest.mark.parametrize(
    ("name", "channel", "end", "mean"),
    [
        ("5MW_Land_AeroMap.outb", "RtAeroMxh", 36, 176811.7705078125),
        ("5MW_OC3Mnpl_DLL_WTurb_WavesIrr.outb", "-ReactMZss", 60, -341044.59782916494),
        ("FASTOutBin.outb", "GenPwr", 1, 40.475426969582756),
        ("FASTOutBin_ID4.outb", "B1N9Vrel", 1, 41.86100688578674),
    ],
)
def test_real_files_against_openfast_io(third_party, name, channel, end, mean):
    table = read_table(third_party(f"openfast/{name}"))
    assert (table.column(0)[-1], table.column(channel).mean()) == approx((end, mean), rel=1e-7)
