\ Two depots serve three shops, but the orders cannot all be met.
\ Find out why with --conflict.
Minimize
 cost: 4 north_a + 6 north_b + 5 south_b + 3 south_c
Subject To
 north:  north_a + north_b <= 50
 south:  south_b + south_c <= 70
 shop_a: north_a >= 35
 shop_b: north_b + south_b >= 40
 shop_c: south_c >= 25
Bounds
 south_b <= 20
End
