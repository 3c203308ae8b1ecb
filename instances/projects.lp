\ Choose projects within a budget. Some are worth more together, and some less.
Maximize
 worth: 9 bridge + 7 ferry + 6 road + 5 harbour + 4 market
   + [ 10 bridge * road + 8 ferry * harbour + 6 road * market - 16 bridge * ferry ] / 2
Subject To
 budget: 8 bridge + 4 ferry + 5 road + 4 harbour + 3 market <= 16
 landing: ferry - harbour <= 0
Binaries
 bridge ferry road harbour market
End
