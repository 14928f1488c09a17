"""A small wholesaler's export: order lines, customers, vehicles and a depot."""

import io

import pandas as pd

LINES = """Sales order,Item,Ship date,Account no,Storage,Net kg
S1,Milk,2027-03-22,0017,Chilled,40
S1,Flour,2027-03-22,0017,Ambient,200
S2,Rice,2027-03-22,0018,Ambient,500
S3,Peas,2027-03-22,0019,Frozen,300
S3,Salt,2027-03-22,0019,Ambient,25
S4,Tea,2027-03-22,0020,Ambient,450
"""
CUSTOMERS = """Account no,Customer name,Latitude,Longitude,Opening hours,Service (min),Phone,Usual driver
0017,Corner Shop,53.90,-1.50,"08:00-08:05, 14:00-17:00",10,0113 496 0017,Driver 1
0018,Café <b>Sud</b>,53.70,-1.60,09:00-12:00,10,+44 (0)113 496 0018,Driver 2
0019,School,53.91,-1.52,09:00-11:00,15,,Driver 1
0020,Hotel,53.71,-1.62,,5,0113 496 0020,Driver 2
"""
VEHICLES = """Reg,Type,Driver,Payload (kg),Fridge
AB12,van,Driver 1,1000,yes
CD34,van,Driver 2,1000,no
EF56,van,Driver 3,1000,no
"""
DEPOT = "Name,Latitude,Longitude\nYard,53.79,-1.54\n"
CARDS = "Date,Registration,Litres,Odometer\n2027-03-19,AB12,50,1000\n"


def workbook(**sheets):
    content = io.BytesIO()
    sheets = sheets or {"Cards": CARDS, "Accounts": CUSTOMERS, "Export": LINES, "Vans": VEHICLES, "Depot": DEPOT}
    with pd.ExcelWriter(content, engine="xlsxwriter") as book:
        for name, text in sheets.items():
            pd.read_csv(io.StringIO(text), dtype=str).to_excel(book, sheet_name=name, index=False)
    return content.getvalue()
