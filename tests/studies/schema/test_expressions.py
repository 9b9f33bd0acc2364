import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seaframe.common import InputError
from seaframe.studies.schema import bounds
from seaframe.studies.schema.expressions import Expression


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2 * 3", 7),
        ("-2**2", -4),
        ("2**-1", 0.5),
        ("2**3**2", 512),
        ("8 / 4 / 2", 1),
        ("1 - 2 - 3", -4),
        ("2 * -x", -6),
        ("1.5e3 + .5 + 2. + 1_000", 2502.5),
        ("min(4, x, 5) + max(1, 2)", 5),
        ("where(x >= 3, 1, 2) + where(x != 3, 10, 20)", 21),
        ("(1 < x <= 3) + (1 < x < 3) + (x == 3)", 2),
        ("(x > 1) - (x > 2)", 0),
        ("sin(pi / 6) + cos(0) + tan(pi / 4) + tanh(0)", 2.5),
        ("sqrt(abs(-9)) * log(exp(2)) + log10(100)", 8),
        ("yield + lambda + σ", 6),
        ("1 +\n\t2", 3),
    ],
)
def test_arithmetic(text, value):
    assert Expression(text).evaluate({"x": 3.0, "yield": 1.0, "lambda": 2.0, "σ": 3.0}) == pytest.approx(value)


def test_only_what_uses_an_array_is_an_array():
    scope = {"a": np.array([1.0, 4.0]), "b": 2.0}
    assert Expression("sqrt(a) * b").evaluate(scope).tolist() == [2, 4]
    assert type(Expression("where(b > 1, b**2, 0)").evaluate(scope)) is float


@pytest.mark.parametrize("text", ["x < 1", "x != 1", "min(x, 1)", "max(1, x)", "where(x > 0, 1, 2)", "x**0", "1**x"])
def test_a_sample_with_no_answer_never_becomes_a_number(text):
    assert math.isnan(Expression(text).evaluate({"x": math.nan}))


def test_the_branch_not_taken_may_be_undefined():
    assert Expression("where(x > 0, sqrt(x), 0)").evaluate({"x": np.array([-1.0, 4.0])}).tolist() == [0, 2]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("().__class__", "character 2"),
        ("__import__('os')", "unknown function"),
        ("x.real", "expected an operator"),
        ("x[0]", "expected an operator"),
        ("x if x else 1", "expected an operator"),
        ("x^2", r"written \*\*"),
        ("1,5", "take a point"),
        ("20 mm", "expected an operator"),
        ("sqr(2)", "Did you mean 'sqrt'"),
        ("min(1)", "two or more"),
        ("sqrt(1, 2)", "one argument"),
        ("(1 + 2", "found the end"),
        ("", "found the end"),
        ("1+" * bounds.EXPRESSION_LENGTH + "1", "above the limit"),
        ("(" * 101 + "1" + ")" * 101, "nested deeper"),
        ("-" * 5000 + "1", "nested deeper"),
        ("2**" * 5000 + "1", "nested deeper"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        Expression(text)


def test_the_longest_and_deepest_allowed_evaluate_and_travel():
    assert pickle.loads(pickle.dumps(Expression("+".join("x" * 9_999)))).evaluate({"x": 1.0}) == 9_999
    assert Expression("abs(" * 100 + "2" + ")" * 100).evaluate({}) == 2


def test_a_tower_of_powers_overflows_at_once():
    assert Expression("9**9**9**9").evaluate({}) == math.inf


@st.composite
def formulas(draw, depth=3):
    if not depth or not draw(st.integers(0, 3)):
        return draw(st.sampled_from(["x", "y", "2.0", "0.5", "3."]))
    shapes = ["{} + {}", "{} - {}", "{} * {}", "{} / {}", "{}**{}", "{} < {}", "{} >= {}", "({})", "-{}", "abs({})"]
    return draw(st.sampled_from(shapes)).format(draw(formulas(depth - 1)), draw(formulas(depth - 1)))


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(formulas())
def test_precedence_is_pythons(text):
    scope = {"x": 1.25, "y": 0.75}
    value = Expression(text).evaluate(scope)
    try:
        expected = eval(text, {}, scope)
    except (ArithmeticError, TypeError):
        return
    if not isinstance(expected, complex) and not math.isnan(value):
        assert value == pytest.approx(float(expected))


PIECES = [*"()+-*/,.<>=!e_ 019x", "**", "min(", "where(", "pi", "1e999", "²", "٣", "\0"]


@settings(derandomize=True, database=None, deadline=None, max_examples=500)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=12))
def test_any_text_gives_a_number_or_our_error(text):
    try:
        value = Expression(text).evaluate({"x": 2.0})
    except InputError:
        return
    assert type(value) is float
