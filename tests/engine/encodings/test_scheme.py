import pytest

from sacgui.engine.catalogue.options import Options, parse_thresholds
from sacgui.engine.encodings.scheme import Scheme
from sacgui.model.errors import InputError


def test_defaults_and_titles():
    assert Scheme.of(Options()).title == "k-AC (k = 1)"
    assert Scheme.of(Options()).tag == "1-AC"
    assert Scheme.of(Options(k=0)).tag == "0-AC"
    assert Scheme.of(Options(encoding="ij")).title == "(1,2)"
    assert Scheme.of(Options(encoding="ij", i=2, j=1)).title == "(2,1)"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (Options(encoding="log"), "cannot be 'log'"),
        (Options(k=-1), "k must be a whole number, 0 or more"),
        (Options(encoding="ij", j=0), "1 or more"),
        (Options(encoding="direct", k=1), "direct encoding does not take the keyword k"),
        (Options(encoding="mixed", thresholds=(float("nan"),)), "0 or more"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        Scheme.of(options)


def test_thresholds_are_read_from_text():
    assert parse_thresholds("20, 2.5") == (20, 2.5)
    assert parse_thresholds(" ") == ()
    with pytest.raises(InputError, match="2,500 could be one number or two"):
        parse_thresholds("20, 2,500")
    with pytest.raises(InputError, match="not 'half'"):
        parse_thresholds("half")
