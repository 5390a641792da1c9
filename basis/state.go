package basis

import "strconv"

// State says which set of the partition a variable is in.
type State uint8

// A fixed nonbasic variable may be in either of the two bound states.
const (
	AtLower    State = iota // nonbasic, held at its lower bound
	AtUpper                 // nonbasic, held at its upper bound
	Superbasic              // outside the basis and free to move both ways
	Basic                   // determined by the rows and the other variables
)

// String returns "lower", "upper", "superbasic" or "basic".
func (s State) String() string {
	if s > Basic {
		return "State(" + strconv.Itoa(int(s)) + ")"
	}
	return [...]string{"lower", "upper", "superbasic", "basic"}[s]
}
