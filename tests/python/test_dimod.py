"""The sampler, against dimod's own checks and its enumeration."""
import itertools
import unittest

import numpy as np
import pytest
import specbundle

dimod = pytest.importorskip("dimod")
testing = pytest.importorskip("dimod.testing")


@testing.load_sampler_bqm_tests(specbundle.DimodSampler)
class TestDimodsSmallModels(unittest.TestCase):
    pass


def test_it_has_the_interface_of_a_sampler():
    testing.assert_sampler_api(specbundle.DimodSampler())


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("exact", [False, True])
def test_the_bound_lies_below_the_ground_state(seed, vartype, exact):
    bqm = dimod.generators.uniform(10, vartype, low=-1, seed=seed).relabel_variables({0: "a", 1: ("b", 2)})
    samples = specbundle.DimodSampler().sample(bqm, exact=exact)
    testing.assert_sampleset_energies(samples, bqm)
    ground = dimod.ExactSolver().sample(bqm).first.energy
    assert samples.info["bound_kind"] == "certified"
    assert samples.info["bound"] <= ground + 1e-13
    if exact:
        assert samples.first.energy == pytest.approx(ground)
        assert samples.info["bound"] == pytest.approx(ground, abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_penalties_do_not_hide_the_ground_state(seed, vartype):
    costs = np.random.default_rng(seed).integers(100, 2000, (4, 4)) / 100
    bqm = dimod.BQM({place: cost for place, cost in np.ndenumerate(costs)}, {}, 0, "BINARY")
    for axis, index in itertools.product(range(2), range(4)):
        bqm.add_linear_equality_constraint([(place, 1) for place in np.ndindex(4, 4) if place[axis] == index], 1e7, -1)
    samples = specbundle.DimodSampler().sample(bqm.change_vartype(vartype, inplace=False), exact=True)
    cheapest = min(costs[range(4), order].sum() for order in itertools.permutations(range(4)))
    assert samples.first.energy == pytest.approx(cheapest, abs=1e-5)
    assert samples.info["status"] == "optimal"


@pytest.mark.parametrize("seed", range(4))
def test_a_constrained_model_of_bits_and_spins_has_the_energy_of_enumeration(seed):
    rng = np.random.default_rng(seed)
    variables = [*dimod.Binaries("abcd"), *dimod.Spins("efgh")]

    def function():
        return sum(int(rng.integers(-5, 6)) * one * other for one, other in itertools.combinations(variables, 2)) + sum(
            int(rng.integers(-5, 6)) * one for one in variables) + 2

    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(function())
    cqm.add_constraint(function() <= 3)
    cqm.add_constraint(function() >= -3)
    cqm.add_constraint(sum(variables) == 2)
    found = specbundle.DimodSampler().sample_cqm(cqm, exact=True)
    assert found.first.is_feasible
    least = dimod.ExactCQMSolver().sample_cqm(cqm).filter(lambda row: row.is_feasible).first.energy
    assert found.first.energy == found.info["bound"] == least
    cqm.add_constraint(sum(variables) == 3)
    assert len(specbundle.DimodSampler().sample_cqm(cqm, exact=True)) == 0
    cqm.add_constraint(dimod.Integer("count") <= 3)
    with pytest.raises(ValueError, match="'count' is integer"):
        specbundle.bqp(cqm)
