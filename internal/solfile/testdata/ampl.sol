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
