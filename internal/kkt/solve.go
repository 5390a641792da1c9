package kkt

// SolveOnce solves the regularized equations, which is a fixed symmetric
// operator. p and r have n+m entries, y and t have m; t may be nil for zero and y
// nil if not wanted. p may be r.
func (s *System) SolveOnce(p, y, r, t []float64) {
	n, m := s.n, s.m
	if !s.valid {
		clear(p[:n+m])
		clear(y)
		return
	}
	b, inverse := s.b, s.inverse
	for i, d := range inverse[n:] {
		if b[i] = 0; d != 0 {
			b[i] = d * r[n+i]
		}
	}
	for i, ti := range t {
		b[i] += ti
	}
	start, index, value := s.a.Start, s.a.Index, s.a.Value[:len(s.a.Index)]
	for j, d := range inverse[:n] {
		if d != 0 {
			dr := d * r[j]
			for q, end := start[j], start[j+1]; q < end; q++ {
				b[index[q]] -= dr * value[q]
			}
		}
	}
	for k, j := range s.kept {
		if b[m+k] = r[j]; held(s.curvature[j]) {
			b[m+k] = 0
		}
	}

	s.factors.Solve(b)

	for j, d := range inverse[:n] {
		sum := 0.0
		if d != 0 {
			sum = r[j]
			for q, end := start[j], start[j+1]; q < end; q++ {
				sum -= value[q] * b[index[q]]
			}
		}
		p[j] = d * sum
	}
	for k, j := range s.kept {
		p[j] = b[m+k]
	}
	for i, d := range inverse[n:] {
		sum := 0.0
		if d != 0 {
			sum = r[n+i] + b[i]
		}
		p[n+i] = d * sum
	}
	if y != nil {
		for i, w := range b[:m] {
			y[i] = -w
		}
	}
}

// multiply sets r and t to the left-hand sides of the equations at p and y, with
// zero for the equations that are dropped. p must be zero where it is held.
func (s *System) multiply(r, t, p, y []float64) {
	n := s.n
	for i, c := range s.curvature[n:] {
		if t[i], r[n+i] = -p[n+i], c*p[n+i]+y[i]; held(c) {
			r[n+i] = 0
		}
	}
	start, index, value := s.a.Start, s.a.Index, s.a.Value[:len(s.a.Index)]
	for j, c := range s.curvature[:n] {
		if held(c) {
			r[j] = 0
			continue
		}
		pj := p[j]
		sum := c * pj
		for q, end := start[j], start[j+1]; q < end; q++ {
			i, v := index[q], value[q]
			sum -= v * y[i]
			t[i] += v * pj
		}
		r[j] = sum
	}
	for k, j := range s.kept {
		columns, values := s.coupling.Column(k)
		sum, pj := r[j], p[j]
		for q, i := range columns {
			sum += values[q] * p[i]
			r[i] += values[q] * pj
		}
		if r[j] = sum; held(s.curvature[j]) {
			r[j] = 0
		}
	}
}
