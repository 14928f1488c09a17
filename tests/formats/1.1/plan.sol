Route #1: 3 5 0 4 0 1 2
Route #2: 7 6
Types: 0 1
Cost: 626.910600214
