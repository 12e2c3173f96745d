"""What a series stands for, where the budget's arithmetic needs to know."""

from typing import Literal, get_args

DriverRole = Literal["gdp", "prices", "population", "exchange-rate", "debt", "foreign-debt"]
LineRole = Literal["interest", "wages", "capital", "grants", "contingency"]
Role = Literal[DriverRole, LineRole]

DRIVER_ROLES: tuple[DriverRole, ...] = get_args(DriverRole)
LINE_ROLES: tuple[LineRole, ...] = get_args(LineRole)
