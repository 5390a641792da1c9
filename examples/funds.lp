\ The best return from three funds whose variance is at most 0.01.
Maximize
 return: 0.04 bonds + 0.07 property + 0.11 shares
Subject To
 budget: bonds + property + shares = 1
 risk:   [ 0.0025 bonds ^2 + 0.0144 property ^2 + 0.04 shares ^2 + 0.012 property * shares ] <= 0.01
End
