"""All the dates of a file. Its cells are parsed once, and each day's problem is made when it is asked for."""

from dataclasses import replace

from gvrp_core.model.problem import MOST_ORDERS, Problem
from gvrp_core.model.terms import Terms
from gvrp_core.readers.inputs import Inputs, ParsedInput, records_of
from gvrp_core.readers.orders import days, depots
from gvrp_core.readers.parsing.records import Rows
from gvrp_core.support.errors import refusal
from gvrp_core.support.notes import Note
from gvrp_core.support.text import about_rows


class OrderBook:
    """A day reads as it would with `--date`. A file of one day, or one night, has one date, which may be blank."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = replace(inputs, reading=inputs.reading.but(date=None))
        self.records = records_of(self.inputs)
        main = self.records["orders"]
        self._cells = main.table.rows_by_number()
        orders = depots.split_homes(depots.split_depots(main.only(main.table))[2])[1]
        dates = days.dates_of(orders)
        self._rows: dict[str, list[int]] = {}
        for row, order in orders.items() if days.are_several_days(orders, dates) else ():
            self._rows.setdefault(days.date_of(order), []).append(row)
        self._undated = self._rows.pop("", [])
        self._of_every_day = sorted(main.by_row.keys() - {row for rows in self._rows.values() for row in rows})
        self.dates = dates if self._rows else dates[:1] or [inputs.date]
        for date, rows in self._rows.items():
            self._check_size(date, {row: orders[row] for row in rows})

    @property
    def notes(self) -> list[str]:
        text = about_rows(self._undated, "has no date, and counts", "have no date, and count")
        return [Note.warning(f"{self.inputs.orders.name}: {text} on every day.")] if self._undated else []

    def parsed(self, date: str) -> ParsedInput:
        rows = sorted([*self._of_every_day, *self._rows.get(date, ())])
        main = self.records["orders"]
        table = replace(main.table, rows=tuple(self._cells[row] for row in rows), row_numbers=tuple(rows))
        records = {
            role: record.only(table if record is main else record.table) for role, record in self.records.items()
        }
        records["orders"].placing = records[main.placing.role]
        return ParsedInput(replace(self.inputs, orders=table), records)

    def problem(self, date: str, terms: Terms) -> Problem:
        return self.parsed(date).problem(terms)

    def _check_size(self, date: str, lines: Rows) -> None:
        drops = {line.get("id") or line.get("customer_code") or line.get("name") or row for row, line in lines.items()}
        if (count := len(drops if self.inputs.reading.merge_lines else lines)) > MOST_ORDERS:
            remedy = f"Keep at most {MOST_ORDERS:,} on one date, such as those of one depot."
            raise refusal(f"{date} has {count:,} orders.", remedy, file=self.inputs.orders.name)
