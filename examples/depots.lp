\ Which depots to open, and how many tonnes a week each sends to each town.
\ An open depot costs its rent, and each tonne costs its carriage.
Minimize
 cost: 300 open_north + 220 open_port + 260 open_south
   + 2 north_ash + 4 north_birch + 7 north_cedar
   + 5 port_ash  + 3 port_birch  + 5 port_cedar
   + 8 south_ash + 5 south_birch + 2 south_cedar
Subject To
 ash:   north_ash   + port_ash   + south_ash   >= 40
 birch: north_birch + port_birch + south_birch >= 35
 cedar: north_cedar + port_cedar + south_cedar >= 45
 north: north_ash + north_birch + north_cedar - 90 open_north <= 0
 port:  port_ash  + port_birch  + port_cedar  - 60 open_port  <= 0
 south: south_ash + south_birch + south_cedar - 70 open_south <= 0
Binaries
 open_north open_port open_south
End
