"""Sizes from a coarse year, operated over the real one."""

from dataclasses import replace
from functools import partial

import numpy as np

from district_model.core.messages import tr
from district_model.core.sizing import Choice, Linearisation
from district_model.core.timeline import FloatArray
from district_model.optimisation.job import Job
from district_model.optimisation.resampling import resampled
from district_model.optimisation.sizing.linearisation import with_fixed_counts
from district_model.optimisation.sizing.search import Search
from district_model.optimisation.solved_model import Choices, SolvedModel
from district_model.study.formulation import Formulation

COARSE_STEPS = 730  # two a day over a year
MOST_MODELS = 5  # of discrete sizing on the coarse year
PEAK_SHARE = 0.03  # of the coarse steps keep their highest load in place of the mean
MARGIN = 0.02  # on CO2 caps and renewable shares, which are harder to meet in the real year


def draft(study: Formulation, job: Job) -> SolvedModel | None:
    """None where the coarse year has no design, or its plants cannot serve the real one at any size."""
    sketch = job.on_resampled_steps(partial(_sketch, study.in_each_period(coarse)))
    if sketch is None or not sketch.is_solved:
        return None
    job.tell(tr("operating the draft over every step"))
    choices: Choices = sketch.choices
    free = with_fixed_counts(study, choices)
    fixed = {
        label: Linearisation(Choice(1 if size > 0 else 0, size), size, size) for label, size in sketch.sizes.items()
    }
    for label, linearisation in free.options.linearisations.items():
        fixed[label] = replace(linearisation, low=sketch.sizes[label], high=sketch.sizes[label])
    # Storage is sized by the swings within a day, which the coarse year cannot see.
    stores = {storage.label for storage in study.storages}
    fixed = {label: linearisation for label, linearisation in fixed.items() if label not in stores}
    for candidate in (free.with_options(linearisations={**free.options.linearisations, **fixed}), free):
        if (solved := job.solve(candidate)).is_solved:
            return solved
    return None


def _sketch(study: Formulation, job: Job) -> SolvedModel | None:
    if study.nonconvex:
        return Search(study, replace(job, progress=lambda text: None), MOST_MODELS).run().best
    return job.solve(study)


def coarse(study: Formulation) -> Formulation:
    timeline = study.timeline
    factor = max(timeline.steps // COARSE_STEPS, 1)
    steps = timeline.steps // factor

    def blocks(series: FloatArray) -> FloatArray:
        return series[: steps * factor].reshape(steps, factor)

    def with_peaks(load: FloatArray) -> FloatArray:
        peaks = blocks(load).max(axis=1)
        return np.where(peaks >= np.quantile(peaks, 1 - PEAK_SHARE), peaks, blocks(load).mean(axis=1))

    longer = replace(timeline, step=timeline.step * factor, steps=steps)
    study = resampled(study, longer, lambda series: blocks(series).mean(axis=1), with_peaks)
    return replace(study, limits=tuple(limit.tightened(MARGIN) for limit in study.limits))
