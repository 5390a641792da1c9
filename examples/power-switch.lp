\ As power.lp, but the wood plant is either off, or costs 150 to light and gives 35 to 40 MW.
Minimize
 cost: 20 coal + 32 gas + 45 wood + 150 lit
Subject To
 demand: coal + gas + wood >= 100
 carbon: 0.9 coal + 0.4 gas <= 60
 most:   wood - 40 lit <= 0
 least:  wood - 35 lit >= 0
Bounds
 coal <= 70
 gas <= 70
 wood <= 40
Binaries
 lit
End
