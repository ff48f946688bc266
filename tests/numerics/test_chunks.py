"""One seed gives the same bits however the work is shared out, in flat memory."""

import random
import tracemalloc

import pytest

from labcalc.engine.methods.monte_carlo import chart
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.simulation import Simulation, estimated_seconds
from tests.numerics.budgets import budget, interval, limits, normal, simulate, student

pytestmark = pytest.mark.slow

INPUTS = {"a": (3, [student(4, 0.1), limits(half_width=0.1)]), "b": (1, limits(half_width=0.2)), "c": normal(0.05)}
MORE = {"correlations": [{"between": ["a", "b"], "r": 0.4}]}
each_length = pytest.mark.parametrize("trials", [777_777, 4_500_001, "adaptive"])


def document(trials, seed=7):
    return budget("y = a * b / 4 + c; z = b - c", trials=trials, seed=seed, more=MORE, **INPUTS)


def everything(simulation):
    results = [(interval(simulation, output.index), output) for output in simulation.prepared.outputs]
    return [
        (each.value, each.u, each.extra, each.spread.cdf(0.1), chart(simulation, output)) for each, output in results
    ]


@each_length
def test_any_number_of_threads(trials):
    prepared = prepare(document(trials))
    first, *others = (everything(Simulation(prepared).run(threads=threads)) for threads in (1, 2, 5))
    assert others == [first, first]


@each_length
def test_any_order_with_repeats_losses_and_resumes(trials):
    prepared, chance = prepare(document(trials)), random.Random(1)
    simulation, worker, late = Simulation(prepared), Simulation(prepare(document(trials))), []
    while chunks := simulation.pending(9):
        done = [(tuple(chunk), worker.compute(chunk)) for chunk in chance.sample(chunks, min(len(chunks), 6))]
        for chunk, data in done + late:
            simulation.absorb(chunk, data)
        late = done[:2]
        simulation = Simulation.load(prepared, simulation.dump())
    assert simulation.finished
    assert everything(simulation) == everything(simulate(document(trials)))


def test_a_run_takes_over_from_chunks():
    prepared = prepare(document(1_000_000))
    simulation = Simulation(prepared)
    for chunk in simulation.pending(4)[1::2]:
        simulation.absorb(chunk, simulation.compute(chunk))
    resumed = Simulation.load(prepared, simulation.dump())
    assert everything(resumed.run()) == everything(Simulation(prepared).run())


def test_resuming_leaves_the_first_simulation_as_it_was():
    prepared = prepare(document(1_000_000))
    base, started = Simulation(prepared), Simulation(prepared)
    (chunk,) = started.pending(1)
    started.absorb(chunk, base.compute(chunk))
    finished = base.resumed(started.dump()).run()
    assert (base.trials, base.finished, finished.resumed(base.dump()).finished) == (0, False, False)
    assert everything(finished) == everything(base.run())


def test_the_order_of_the_inputs_does_not_change_the_draws():
    turned = document(10_000)
    turned["inputs"].reverse()
    assert everything(simulate(turned)) == everything(simulate(document(10_000)))


def test_another_seed_gives_other_draws_and_its_data_is_refused():
    ours, theirs = (Simulation(prepare(document(400_000, seed))) for seed in (1, 2))
    first, second = ours.pending(2)
    with pytest.raises(ValueError, match="another budget, seed or version"):
        ours.absorb(first, theirs.compute(first))
    with pytest.raises(ValueError, match="not that of this chunk"):
        ours.absorb(first, ours.compute(second))
    for damaged in (b"", b"nonsense", ours.compute(first)[:-100]):
        with pytest.raises(ValueError, match="data"):
            ours.absorb(first, damaged)
    assert interval(ours.run()).value != interval(theirs.run()).value


def test_progress_shows_the_interval_so_far():
    simulation = Simulation(prepare(budget("y = x", x=(10, normal()))))
    assert (simulation.progress().done, simulation.progress().intervals) == (0, {})
    (chunk,) = simulation.pending(1)
    simulation.absorb(chunk, simulation.compute(chunk))
    progress = simulation.progress()
    assert 0 < progress.done < progress.expected == 10**6
    assert progress.intervals["y"] == pytest.approx((8.04, 11.96), abs=0.05)
    seen = []
    simulation.run(seen.append)
    assert seen[-1].done == seen[-1].expected == 10**6


def test_progress_can_cancel_a_run():
    def cancel(progress):
        raise KeyboardInterrupt

    simulation = Simulation(prepare(document(10**9)))
    with pytest.raises(KeyboardInterrupt):
        simulation.run(cancel)
    assert 0 < simulation.trials < 10**9


def test_the_estimate_grows_with_the_trials():
    short, long = (estimated_seconds(prepare(document(trials))) for trials in (10**6, 10**9))
    assert long == pytest.approx(1000 * short)
    assert short < estimated_seconds(prepare(budget("y = x", trials="adaptive", x=normal(0.9)))) < long


def peak_bytes(document):
    prepared = prepare(document)
    tracemalloc.start()
    try:
        Simulation(prepared).run(threads=2)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_memory_does_not_grow_with_the_trials():
    assert peak_bytes(budget("y = x", trials=3 * 10**7, x=normal())) < 12e6


def test_memory_is_bounded_when_five_hundred_inputs_are_held_at_once():
    names = [f"x{i}" for i in range(500)]
    model = f"y = ({' + '.join(names)}) * ({' - '.join(names)})"
    assert peak_bytes(budget(model, trials=130_000, **dict.fromkeys(names, (1, limits())))) < 50e6
