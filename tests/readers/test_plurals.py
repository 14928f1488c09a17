import pytest

from tests.support.reading import read

TOWN = "id,type,x,y,weight_kg,window\nD,depot,0,0,,\nA,,1,1,5,\n"


@pytest.mark.parametrize(
    ("cells", "one", "several"),
    [
        ("warehouse,2,2,5,", "Row 4 has goods, so it is an order, although its", "Rows 4, 5 have goods, so they are"),
        ("depot,2,2,5,", "Row 4 is a depot, so its goods", "Rows 4, 5 are depots, so their goods"),
        ("warehouse,2,2,,", "Row 4 is taken as a depot too", "Rows 4, 5 are taken as depots too"),
        ("charger,2,2,5,", "it is an order and no charger.", "they are orders and no chargers."),
        ("charger,2,2,,", "Row 4 is a charger without a power, and is not", "chargers without a power, and are not"),
        ("driver-home,2,2,5,", "Row 4 is a driver's home, so its", "Rows 4, 5 are drivers' homes, so their"),
        ("pickup,2,2,5,", "By its type, row 4 is collected", "By their type, rows 4, 5 are collected"),
        ("pump,2,2,,", "row 4. If it is no order", "rows 4, 5. If they are no orders"),
        (",2,2,,", "for 1 order: row 4.", "for 2 orders: rows 4, 5."),
        (",2,2,5,22:00-02:00", "The window in row 4 is taken", "The windows in rows 4, 5 are taken"),
    ],
)
def test_a_note_agrees_in_number_with_its_rows(cells, one, several):
    assert one in " ".join(read(f"{TOWN}B,{cells}\n").notes)
    assert several in " ".join(read(f"{TOWN}B,{cells}\nC,{cells}\n").notes)
