g3 1 1 0	# problem traffic
 7 5 1 0 5 	# vars, constraints, objectives, ranges, eqns
 0 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 0 7 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 14 7 	# nonzeros in Jacobian, obj. gradient
 17 17	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0	#balance[home]
n0
C1	#balance[market]
n0
C2	#balance[junction]
n0
C3	#balance[harbour]
n0
C4	#balance[work]
n0
O0 0	#delay
o54	# sumlist
7	# (n)
o2	#*
n6
o2	#*
n0.6
o5	#^
o2	#*
n0.05
v0	#flow[high_street]
n5
o2	#*
n9
o2	#*
n1.05
o5	#^
o2	#*
n0.02857142857142857
v1	#flow[ring_west]
n5
o2	#*
n5
o2	#*
n0.36
o5	#^
o2	#*
n0.08333333333333333
v2	#flow[old_bridge]
n5
o2	#*
n2
o2	#*
n0.3
o5	#^
o2	#*
n0.1
v3	#flow[cut_through]
n5
o2	#*
n4
o2	#*
n0.75
o5	#^
o2	#*
n0.04
v4	#flow[tunnel]
n5
o2	#*
n12
o2	#*
n0.8999999999999999
o5	#^
o2	#*
n0.03333333333333333
v5	#flow[ring_east]
n5
o2	#*
n5
o2	#*
n0.84
o5	#^
o2	#*
n0.03571428571428571
v6	#flow[quay]
n5
x0	# initial guess
r	#5 ranges (rhs's)
4 50	#balance[home]
4 8	#balance[market]
4 0	#balance[junction]
4 0	#balance[harbour]
4 -58	#balance[work]
b	#7 bounds (on variables)
2 0	#flow[high_street]
2 0	#flow[ring_west]
2 0	#flow[old_bridge]
2 0	#flow[cut_through]
2 0	#flow[tunnel]
2 0	#flow[ring_east]
2 0	#flow[quay]
k6	#intermediate Jacobian column lengths
2
4
6
8
10
12
J0 2	#balance[home]
0 1
1 1
J1 3	#balance[market]
0 -1
2 1
3 1
J2 4	#balance[junction]
1 -1
3 -1
4 1
5 1
J3 3	#balance[harbour]
2 -1
4 -1
6 1
J4 2	#balance[work]
5 -1
6 -1
G0 7	#delay
0 6
1 9
2 5
3 2
4 4
5 12
6 5
