g3 1 1 0	# problem generators
 9 9 1 0 1 	# vars, constraints, objectives, ranges, eqns
 0 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 0 4 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 4 1 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 21 9 	# nonzeros in Jacobian, obj. gradient
 14 15	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0	#demand
n0
C1	#least[coal]
n0
C2	#least[gas]
n0
C3	#least[biomass]
n0
C4	#least[oil]
n0
C5	#most[coal]
n0
C6	#most[gas]
n0
C7	#most[biomass]
n0
C8	#most[oil]
n0
O0 0	#cost
o54	# sumlist
4	# (n)
o2	#*
n0.004
o5	#^
v0	#output[coal]
n2
o2	#*
n0.012
o5	#^
v1	#output[gas]
n2
o2	#*
n0.02
o5	#^
v2	#output[biomass]
n2
o2	#*
n0.03
o5	#^
v3	#output[oil]
n2
x0	# initial guess
r	#9 ranges (rhs's)
4 640	#demand
1 0	#least[coal]
1 0	#least[gas]
1 0	#least[biomass]
1 0	#least[oil]
1 0	#most[coal]
1 0	#most[gas]
1 0	#most[biomass]
1 0	#most[oil]
b	#9 bounds (on variables)
2 0	#output[coal]
2 0	#output[gas]
2 0	#output[biomass]
2 0	#output[oil]
0 0 1	#on[coal]
0 0 1	#on[gas]
0 0 1	#on[biomass]
0 0 1	#on[oil]
0 0 6	#engines
k8	#intermediate Jacobian column lengths
3
6
9
12
14
16
18
20
J0 5	#demand
0 1
1 1
2 1
3 1
8 15
J1 2	#least[coal]
0 -1
4 150
J2 2	#least[gas]
1 -1
5 60
J3 2	#least[biomass]
2 -1
6 40
J4 2	#least[oil]
3 -1
7 20
J5 2	#most[coal]
0 1
4 -450
J6 2	#most[gas]
1 1
5 -250
J7 2	#most[biomass]
2 1
6 -120
J8 2	#most[oil]
3 1
7 -100
G0 9	#cost
0 16
1 20
2 18
3 27
4 1000
5 450
6 700
7 380
8 345
