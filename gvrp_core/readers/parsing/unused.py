"""The questions about the columns that are not used."""

from collections.abc import Iterator, Mapping

from gvrp_core.readers.cells import wording
from gvrp_core.readers.columns import COLUMNS, Role
from gvrp_core.readers.matching.choice import match_columns
from gvrp_core.readers.matching.meanings import FEATURE, YES_AND_NO, Contents, Elsewhere, Meanings
from gvrp_core.readers.matching.values import Sample
from gvrp_core.readers.names import Names
from gvrp_core.readers.options import Reading
from gvrp_core.readers.parsing.records import Records
from gvrp_core.readers.questions import Answer, Question, answer
from gvrp_core.readers.table import as_text
from gvrp_core.support.notes import Option
from gvrp_core.support.text import either, listed

Tables = Mapping[Role, Records]


def ask_about_unused(records: Records, tables: Tables) -> None:
    """`tables` are all those of the upload, whose names an unused column may hold."""
    if records.table.is_canonical or not records.unused:
        return
    joined = [tables[role] for role in ("orders", "customers") if role in tables]
    given = {field for table in (joined if records in joined else [records]) for field in table.filled_fields}
    meanings = Meanings(records.table, records.role, records.matches, given, list(_elsewhere(records, tables)))
    chosen = records.reading.columns_of(records.role)
    unasked = match_columns(records.table, records.role, Reading()) if chosen else {}
    replaced = {match.index for field, match in unasked.items() if field in chosen and not match.doubt}
    free = [index for index in records.free_columns if index not in replaced]
    holdings = meanings.of(free, {field for field, header in chosen.items() if not header})
    for index in free:
        question = _about_status(records, index) or (index in holdings and _question(records, index, holdings[index]))
        if question:
            records.ask(question)
    records.note(f"Columns not used: {listed(list(records.unused.values()), 40)}.")


def _question(records: Records, index: int, holding: Contents) -> Question:
    header, labels = records.table.header[index], [_label(records, field) for field in holding.fields]
    could_be = f" It could be {either(labels)}." if labels else ""
    answers = [_answer(records, header, field) for field in holding.fields]
    if holding.what == YES_AND_NO and 0 < Sample(records.table, index).share(wording.flag) < 1:
        answers.append(answer("Leave out the rows with yes", Option("skip", f"{records.key(header)}=yes")))
    text = f"{header} is not used, but holds {holding.what}.{could_be}"
    return Question(text, (*answers, _ignoring(records, header)), index)


def _ignoring(records: Records, header: str) -> Answer:
    return answer("Ignore it", Option("ignore", records.key(header)))


def _about_status(records: Records, index: int) -> Question | None:
    """Ask about a column that calls some rows cancelled, sold or the like."""
    header, cells = records.table.header[index], {as_text(row[index]) for row in records.table.rows}
    found = sorted(filter(wording.OUT_OF_USE.fullmatch, cells))
    if not found or len(found) == len(cells):
        return None
    skips = (Option("skip", f"{records.key(header)}={cell}") for cell in found)
    text = f"{header} says {either(found)} in some rows, yet they are used like the others."
    keep = answer("Use them", Option("ignore", records.key(header)))
    return Question(text, (answer("Leave those rows out", *skips), keep), index)


def _label(records: Records, field: str) -> str:
    if field == FEATURE:
        return "a feature that vehicles have" if records.role == "fleet" else "a need that the vehicle must meet"
    rival = f" (in place of {records.matches[field].header})" if field in records.matches else ""
    return f"'{COLUMNS[records.role][field].label}'{rival}"


def _answer(records: Records, header: str, field: str) -> Answer:
    if field == FEATURE:
        label = "Use as a feature" if records.role == "fleet" else "Use as a need"
        return answer(label, Option("feature", records.key(header)))
    label = "Yes means that it is in today" if field == "on_duty" else f"Use as {COLUMNS[records.role][field].label}"
    return answer(label, Option("column", header, records.key(field)))


def _elsewhere(records: Records, tables: Tables) -> Iterator[Elsewhere]:
    def names(role: Role, *fields: str) -> Names:
        return Names(tables[role].values(*fields) if role in tables else ())

    if records.role == "fleet":
        yield Elsewhere("the names of depots", _depots(tables), ("depot", "start_at", "end_at"))
        yield Elsewhere("what the orders need", names("orders", "needs", "marks"), ("has",))
        named = names("orders", "current_vehicle", "allowed_vehicles")
        yield Elsewhere("vehicles that the orders name", named, ("vehicle", "type"))
        yield Elsewhere("drivers that the orders name", names("orders", "usual_driver"), ("driver",))
    elif records.role == "cards":
        yield Elsewhere("the fleet's vehicles", names("fleet", "vehicle", "type"), ("vehicle",))
    elif records.role != "depots":
        yield Elsewhere("the fleet's vehicles", names("fleet", "vehicle"), ("current_vehicle", "allowed_vehicles"))
        yield Elsewhere("the fleet's types", names("fleet", "type"), ("allowed_vehicles", "current_vehicle"))
        yield Elsewhere("the fleet's drivers", names("fleet", "driver"), ("usual_driver",))
        yield Elsewhere("the fleet's features", names("fleet", "has", "marks"), ("needs",))
        yield Elsewhere("the names of depots, and an order may be served from any depot", _depots(tables), ())
    if records.role == "orders":
        yield Elsewhere("customers' codes", names("customers", "customer_code"), ("customer_code",))


def _depots(tables: Tables) -> Names:
    marked = [row for row in tables["orders"].by_row.values() if wording.is_depot_type(row.get("type", ""))]
    rows = [*marked, *(tables["depots"].by_row.values() if "depots" in tables else ())]
    names = (row[field] for row in rows for field in ("id", "name") if field in row)
    return Names(names if len(rows) > 1 else ())
