from seaframe.common.repeats import merged


def test_warnings_that_differ_in_a_name_read_as_one():
    counts = {"Member 'a' is thin.": 0, "The sea's calm.": 0, "Member 'b' is thin.": 0, "Member 'c' is thick.": 0}
    assert merged(counts) == ("Member 'a' is thin. Likewise for 'b'.", "The sea's calm.", "Member 'c' is thick.")


def test_the_figures_and_the_samples_of_each_case_are_kept():
    counts = {"Limit state 'a': the cov is 0.12.": 5, "Limit state 'b': the cov is 1.5e-03.": 1}
    assert merged(counts) == ("In 5 samples: Limit state 'a': the cov is 0.12. Likewise for 'b' (1.5e-03, 1 sample).",)


def test_a_long_list_is_cut_but_keeps_its_range():
    (said,) = merged({f"There is no answer at load = {load:g}: it buckles": 0 for load in range(-2, 38)})
    assert said.startswith("There is no answer at load = -2: it buckles. Likewise for load = -1, load = 0,")
    assert said.endswith("and 27 more (in all, from -2 to 37).")


def test_a_warning_that_a_sweep_repeats_is_given_once():
    counts = {f"Member '{name}' is thin.{place}": 0 for place in ("", " (In the sweep.)") for name in "ab"}
    assert merged(counts) == ("Member 'a' is thin. Likewise for 'b'. (Also in the sweep.)",)
