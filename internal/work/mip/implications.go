package mip

// Literal is a binary column with one of its two values.
type Literal int32

// NewLiteral returns the literal that is true when x[j] is 1 if one, and otherwise when it is 0.
func NewLiteral(j int32, one bool) Literal {
	if one {
		return Literal(2*j + 1)
	}
	return Literal(2 * j)
}

// Column returns the literal's column.
func (l Literal) Column() int32 { return int32(l >> 1) }

// IsOne reports whether the literal is true when its column is 1.
func (l Literal) IsOne() bool { return l&1 == 1 }

// Not returns the literal of the other value.
func (l Literal) Not() Literal { return l ^ 1 }

// At returns the literal's truth at x, from 0 to 1.
func (l Literal) At(x []float64) float64 {
	if l.IsOne() {
		return x[l>>1]
	}
	return 1 - x[l>>1]
}

// Bound returns the bound that makes the literal true.
func (l Literal) Bound() Bound {
	return Bound{Column: l.Column(), IsUpper: !l.IsOne(), Value: float64(l & 1)}
}

// Bound is x[Column] ≤ Value if IsUpper, and otherwise x[Column] ≥ Value.
type Bound struct {
	Column  int32
	IsUpper bool
	Value   float64
}

// Implication says that a bound holds wherever a literal is true.
type Implication struct {
	If   Literal
	Then Bound
}

// Implications are what probing has found out about a problem, beyond what single rows say.
// They hold at each of its feasible points.
type Implications struct {
	Cliques [][]Literal   // of each, at most one literal is true
	Bounds  []Implication // on columns that are not binary
}
