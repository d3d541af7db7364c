"""The kriging of a build, against PyKrige layer by layer and against plain numpy."""

import dask
import numpy as np

from atlas import load_config
from atlas.arrays import chunks
from atlas.climate.kriged import Kriged
from atlas.evaluation.scoring import with_data
from atlas.inputs import load_study
from atlas.progress import worker_count
from atlas.results.gathering import scheduler
from atlas.results.plan import basic_plan
from atlas.results.strategies import strategy_of
from benchmarks import baselines, measure
from benchmarks.cases import cells_of


def run():
    """Tilt and irradiation have a variogram each, so a build solves two systems. So does this."""
    study = with_data(load_study(load_config(settings={"kriging.drift": "latitude,elevation"})))
    points, strategy = cells_of(study, 1), strategy_of(study, basic_plan(study.config))
    models = [
        Kriged(strategy.network, k.fit.values[:12]).fit for _, k in strategy.families.values()
    ]
    known, wanted = (strategy.network.drift.design(p) for p in (study.points, points))

    def batched(jobs):
        def strip(part):
            pairs = ((m, *m.predict(points.take(part), with_variance=True)) for m in models)
            return [(estimate, m.sills[:, None] * variance) for m, estimate, variance in pairs]

        with scheduler(jobs, None) as (runner, _):  # in strips, as a build does
            strips = map(dask.delayed(strip), chunks(len(points), 32_000))
            return dask.compute(*strips, scheduler=runner)

    def layer_by_layer(model):
        layers = []
        for values, sill in zip(model.values, model.sills, strict=True):
            nugget, reach = sill * model.variogram.nugget, model.variogram.range_km
            shape = {"psill": sill - nugget, "range": reach, "nugget": nugget}
            arguments = known.T[1:], values, shape, points.km, wanted.T[1:]
            layers.append(baselines.pykrige_layer(model.km, *arguments))
        return np.stack(layers, axis=1)

    def shared_weights(model):
        shape = model.variogram.range_km, model.variogram.nugget, model.sills
        return baselines.shared_weights(model.km, known, model.values, *shape, points.km, wanted)

    ours = {jobs: measure.call(lambda j=jobs: batched(j)) for jobs in {1, worker_count(None)}}
    found, results = np.concatenate(ours[1][0], axis=-1), []
    for name, plain in {"PyKrige": layer_by_layer, "numpy": shared_weights}.items():
        theirs, baseline = measure.call(lambda plain=plain: [plain(model) for model in models])
        np.testing.assert_allclose(found, theirs, rtol=0, atol=1e-6)
        for jobs, (_, cost) in sorted(ours.items()):
            work = f"Krige 24 layers, {len(points):,} cells, {jobs} core(s), against {name}"
            results.append(measure.speed_up(work, cost, baseline))
    return results
