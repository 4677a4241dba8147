"""Results print with their variables' names, and are read by mappings."""

import copy
import pickle
from fractions import Fraction
from itertools import pairwise, product

from incsat import (
    Solver,
    Workers,
    backbone,
    chances,
    explain,
    minimal_core,
    minimize,
    ranked,
    sample,
    solutions,
)


def weather():
    s = Solver()
    rain, wet = s.new_var("rain"), s.new_var("wet")
    s.add([-rain, wet])
    return s, rain, wet


def test_every_query_gives_models_with_names():
    s, rain, _ = weather()
    nothing, given = s.counter([]), {"assumptions": [rain]}
    models = [
        copy.deepcopy(s).solve([rain]).model,
        pickle.loads(pickle.dumps(s)).solve([rain]).model,
        minimize(s, nothing, **given).model,
        *solutions(s, **given),
        *ranked(s, nothing, **given),
        *sample(s, 1, **given),
        *sample(s, 1, uniform=False, **given),
    ]
    assert list(map(repr, models)) == ["Model([rain, wet])"] * 7


def test_lists_of_literals_have_names():
    s, rain, wet = weather()
    clash = [rain, -wet]
    results = [s.solve(clash), minimal_core(s, clash), backbone(s, assumptions=[rain])]
    results += [minimize(s, s.counter([]), assumptions=clash), explain(s, clash)]
    assert all("rain" in repr(result) and "wet" in repr(result) for result in results)


def test_keys_need_not_survive_a_pickle():
    s = Solver()
    [x] = s.new_map([lambda: None], "odd").values()
    result = s.solve([x])
    assert "odd[" in repr(result) and "odd[" in repr(chances(s))
    assert repr(pickle.loads(pickle.dumps(result))) == "<Result: sat, Model([1])>"
    assert repr(pickle.loads(pickle.dumps(chances(s)))).endswith("in a total of 2>")
    with Workers(1) as workers:
        assert repr(workers.solve(s, [x], split=[x])) == repr(result)


def test_a_name_need_not_be_a_string():
    s = Solver()
    s.add(s.new_int(0, 1, 7).exactly(1))
    s.add(s.new_map("a", 8))
    assert repr(s.solve().model) == "Model([7 = 1, 8['a']])"


def test_a_large_map_crowds_out_nothing_and_hides_its_false_members():
    s = Solver()
    works = s.new_map(product(range(70), repeat=2), "works")
    cells, rain = s.new_ints(range(200), 1, 2, "cell"), s.new_var("rain")
    debt = s.new_int(-(10**60), 0, "debt" * 500)
    assumed = [x if who == day else -x for (who, day), x in works.items()]
    text = repr(s.solve([*assumed, cells[0].exactly(2), -rain, debt.exactly(-7)]).model)
    assert text.startswith("Model([works[0, 0], works[1, 1], ") and len(text) < 700
    assert "cell[0] = 2, cell[1] = " in text and "not rain, debtdebt" in text
    told = text.count("works[") + text.count("cell[")
    assert text.endswith(f"... = -7, ... {270 - told} more, 4,830 false])")


def test_a_projected_model_shows_what_it_is_projected_on():
    s, rain, wet = weather()
    size, plain = s.new_int(1, 4, "size"), s.new_var()
    over = [wet, size.at_least(3), plain]
    [model] = solutions(s, over, assumptions=[rain, size.exactly(4), -plain])
    assert repr(model) == f"Model([wet, size is at least 3, not variable {plain}])"


def test_chances_show_percentages_and_means():
    s, rain, wet = weather()
    s.new_int(-3, 300, "size")
    assert repr(chances(s)) == (
        "<Chances: rain 33.3%, wet 66.7%, size averages 148.5, in a total of 912>"
    )
    assert "rain <0.1%, wet >99.9%" in repr(chances(s, weights={wet: 10**800, -rain: 10**9}))
    assert "rain 0%, wet 0%" in repr(chances(s, assumptions=[-wet]))
    assert repr(chances(s, assumptions=[rain, -wet])) == "<Chances: none, in a total of 0>"
    s.new_map(range(500), "spare")
    assert len(repr(chances(s))) < 700


def test_a_mapping_gives_a_dict_with_its_keys():
    s = Solver()
    on, level = s.new_map("ab"), s.new_ints("ab", -1, 0)
    given = [on["a"], -on["b"], level["a"].exactly(-1), level["b"].exactly(0)]
    model, found = s.solve(given).model, chances(s, assumptions=given[:3])
    assert model[on] == {"a": True, "b": False} and model[level] == {"a": -1, "b": 0}
    assert model[{"all": on, "none": {}}] == {"all": model[on], "none": {}}
    assert found[on] == {"a": 1, "b": 0} and found[{}] == {}
    assert found[level] == {"a": {-1: 1}, "b": {-1: Fraction(1, 2), 0: Fraction(1, 2)}}


def test_chances_of_a_counter_outlive_the_scope_and_the_solver():
    with Solver() as s:
        x = s.new_vars(40)
        with s.scope():
            s.exactly(x, 2)
            found = chances(s)
        s.add([])
        neighbours = s.counter(s.all_of(pair) for pair in pairwise(x))
    assert found[neighbours] == {0: Fraction(741, 780), 1: Fraction(39, 780)}
