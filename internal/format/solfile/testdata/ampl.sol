rgsolve: optimal
objective 9.1875 (maximize)
method dual, 1 iteration

Options
3
1
1
0
2
2
2
2
0.125
0
3
1.5
objno 0 0
suffix 0 2 8 0 0
sstatus
0 4
1 1
suffix 1 2 8 0 0
sstatus
0 4
1 1
suffix 4 2 18 0 0
lower_bound_duals
0 0
1 0
suffix 4 2 18 0 0
upper_bound_duals
0 2.875
1 0
suffix 4 2 3 0 0
rc
0 2.875
1 0
