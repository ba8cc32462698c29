"""The power limit and the start level of storages."""

from district_model.builder.model import DistrictModel


def add_storage_limits(model: DistrictModel) -> None:
    for storage in model.study.storages:
        if storage.start_level is not None:
            start = model.level(storage.label)[0] == storage.start_level * model.size(storage.label)
            model.step_condition[storage.label, "start level"] = start
        if storage.c_rate is None:
            continue
        largest = storage.c_rate * model.size(storage.label)
        for edge in (*model.network.inflows(storage), *model.network.outflows(storage)):
            for step, power in enumerate(model.power(edge)):
                model.step_condition["c_rate", *edge, step] = power <= largest
