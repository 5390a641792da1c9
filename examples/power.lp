\ Three plants supply a town for an hour. The variables are their outputs in MW.
Minimize
 cost: 20 coal + 32 gas + 45 wood
Subject To
 demand: coal + gas + wood >= 100
 carbon: 0.9 coal + 0.4 gas <= 60
Bounds
 coal <= 70
 gas <= 70
 wood <= 40
End
