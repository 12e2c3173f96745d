"""Recomputing a million records, beside a plain loop over records that applies the brackets alone."""

import time

from forecasting.microsim.made_up import made_up_records, made_up_setup
from forecasting.microsim.population import Population, Records
from forecasting.microsim.simulation import Year, revenues


def main() -> None:
    records = Records(made_up_records(1_000_000))
    setup = made_up_setup(2024)
    revenues(Population(records, setup))  # converts the columns, which happens once after an upload
    for name, changed in (("a new law", setup), ("with behaviour", setup.but(elasticity=0.25))):
        began = time.perf_counter()
        population = Population(records, changed)
        revenues(population)
        Year(population, 1).distribution(None)
        print(
            f"Four years of both laws and the deciles, {name}: {time.perf_counter() - began:.2f} s"
        )
    limits = [(0, 25_000, 0.15), (25_000, 70_000, 0.25), (70_000, 1e30, 0.35)]
    began = time.perf_counter()
    sum(
        rate * max(min(pay, high) - low, 0)
        for pay in records.numbers("Wages").tolist()
        for low, high, rate in limits
    )
    print(f"A loop, for the same eight passes: {8 * (time.perf_counter() - began):.1f} s")


if __name__ == "__main__":
    main()
