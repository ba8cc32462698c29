"""A storage in the model (Kersten et al. 2021, eq. 10)."""

from oemof import solph

from district_model.builder.constraints import Relations, constraint
from district_model.builder.each_step import EachStep
from district_model.builder.energy_system import SystemBuilder, solph_node
from district_model.components.storage.schema import Storage
from district_model.study.useful_heat import leaking_storages, lost_charge


@solph_node.register
def _storage(storage: Storage, system: SystemBuilder) -> solph.components.GenericStorage:
    losses = storage.standing_losses(system.study)
    return solph.components.GenericStorage(
        storage.label,
        system.inputs(storage),
        system.outputs(storage),
        nominal_capacity=system.capacity(storage) if storage.has_size else solph.Investment(),
        loss_rate=losses.rate,
        fixed_losses_absolute=0 if losses.fixed is None else system.series(losses.fixed),
        inflow_conversion_factor=storage.charge_efficiency,
        outflow_conversion_factor=storage.discharge_efficiency,
        balanced=storage.is_cyclic,
    )


@constraint(Storage)
def storage_start_level(storage: Storage, at: EachStep) -> Relations:
    """level in the first step = start_level · size"""
    if storage.start_level is not None:
        yield (at.level(storage) == storage.start_level * at.size(storage)).once()


@constraint(Storage)
def storage_min_level(storage: Storage, at: EachStep) -> Relations:
    """level ≥ min_level · size"""
    if storage.min_level:
        yield at.level(storage) >= storage.min_level * at.size(storage)


@constraint(Storage)
def storage_power_limit(storage: Storage, at: EachStep) -> Relations:
    """charge ≤ c_rate · size, and discharge ≤ c_rate · size"""
    if storage.c_rate is not None:
        yield at.power(storage.charge) <= storage.c_rate * at.size(storage)
        yield at.power(storage.discharge) <= storage.c_rate * at.size(storage)


@constraint(Storage)
def storage_content_limit(storage: Storage, at: EachStep) -> Relations:
    """discharge · Δt / discharge_efficiency ≤ level, and level + charge · Δt · charge_efficiency ≤ size

    The level is what the standing loss leaves of it. Only a storage that is held to one way needs this.
    """
    if not any(storage.label in circuit for circuit in at.study.options.circuits) or storage.has_temperature:
        return
    hours = at.study.timeline.step_hours
    kept = (1 - storage.loss_rate) ** hours * at.level(storage)
    yield hours / storage.discharge_efficiency * at.power(storage.discharge) <= kept
    if storage.has_size:
        yield kept + hours * storage.charge_efficiency * at.power(storage.charge) <= at.size(storage)


@constraint(leaking_storages)
def storage_lost_charge(storage: Storage, at: EachStep) -> Relations:
    """doomed[t] = doomed[t−1] + lost · Δt · charge_efficiency − standing loss, doomed ≤ level, and lost ≤ charge

    For a tank that a design used to get rid of heat. Its standing loss counts as destroyed in the step in which it was
    charged, since that tells whose heat it was. lost is the part of the charge, and doomed the part of the content,
    that will be lost.
    """
    hours, level = at.study.timeline.step_hours, at.level(storage)
    lost, doomed = at.power(lost_charge(storage)), at.variable("doomed", storage.label)
    leak = 1 - (1 - storage.loss_rate) ** hours
    yield doomed == doomed.earlier() + storage.charge_efficiency * hours * lost - leak * level
    yield doomed.earlier() <= level
    yield lost <= at.power(storage.charge)
