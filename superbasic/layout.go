package superbasic

import "github.com/rgsolve/rgsolve/internal/linalg/reuse"

// layout is the order in which LBFGS stores the variables: the free ones first.
type layout struct {
	variables []int32 // by place
	place     []int32 // by variable
	free      int
}

func (l *layout) reset(n int) {
	l.variables, l.place, l.free = reuse.Sized(l.variables, n), reuse.Sized(l.place, n), n
	for k := range int32(n) {
		l.variables[k], l.place[k] = k, k
	}
}

// fit keeps the layout if it is for n variables.
func (l *layout) fit(n int) {
	if len(l.variables) != n {
		l.reset(n)
	}
}

func (l *layout) swap(i, k int) {
	l.variables[i], l.variables[k] = l.variables[k], l.variables[i]
	l.place[l.variables[i]], l.place[l.variables[k]] = int32(i), int32(k)
}
