import random

import pytest

from sacgui.experiments.studies.sweeps import numbers_text, parse_numbers
from sacgui.model.errors import InputError


def test_steps_are_decimal():
    assert parse_numbers("0.1 to 0.3 by 0.1, 5 to 7, .5") == (0.1, 0.2, 0.3, 5, 6, 7, 0.5)
    assert numbers_text((0.1, 0.6, 0.62, 0.64, 0.66, 100)) == "0.1, 0.6 to 0.66 by 0.02, 100"


@pytest.mark.parametrize("denominator", [1, 7, 10, 100, 10**7])
def test_text_reads_back(denominator):
    for rng in map(random.Random, range(40)):
        numerators = []
        for _ in range(rng.randrange(5)):  # Some numbers stand alone, and some are evenly spaced.
            start, step = rng.randint(-30, 30), rng.randint(-3, 5)
            numerators += [start + i * step for i in range(rng.choice([1, 1, 2, 3, 6]))]
        numbers = tuple(n / denominator for n in numerators)
        assert parse_numbers(numbers_text(numbers)) == numbers


@pytest.mark.parametrize(
    "text", ["a", "1 2", "3 to 1", "1 to 2 by 0", "0 to 999999999999", "nan", "500, 1,000", "0,05"]
)
def test_nonsense_is_refused(text):
    with pytest.raises(InputError):
        parse_numbers(text)


@pytest.mark.parametrize("text", ["20, 2,500", "2,500", "12,500", "0,5", "1,5 to 2,5", "20,2,500"])
def test_a_comma_that_may_be_inside_a_number_is_refused(text):
    with pytest.raises(InputError, match="could be one number or two"):
        parse_numbers(text)


@pytest.mark.parametrize("text", ["5,10", "10,50,100", "100,200,300", "0.1,0.2, 0.3", "0,1,2"])
def test_a_plain_list_needs_no_spaces(text):
    assert parse_numbers(text) == tuple(map(float, text.split(",")))
