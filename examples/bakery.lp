\ A bakery's plan for one day: how many trays of each product to bake.
Maximize
 profit: 42 bread + 55 rolls + 78 cake + 60 pastry
Subject To
 oven:   1.0 bread + 0.6 rolls + 1.5 cake + 0.8 pastry <= 48
 labour: 0.5 bread + 1.1 rolls + 1.6 cake + 1.9 pastry <= 56
 flour:  9 bread + 7 rolls + 3 cake + 4 pastry <= 400
 butter: 0.2 rolls + 1.5 cake + 2.5 pastry <= 30
Bounds
 bread >= 10
 cake <= 12
End
