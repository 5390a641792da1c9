package pivot

// None is the blocker of a step that no variable limits.
const None = -1

// RatioTest finds the variable that limits a step. As in Harris, "Pivot selection methods
// of the Devex LP code", that is the first to pass its bound by a tolerance, which
// favours large pivots. With no tolerances it is the textbook test.
type RatioTest struct {
	Step    float64 // at which Blocker is on its bound
	Blocker int

	relaxed float64 // the step at which Blocker has used up its tolerance
}

// NewRatioTest returns a test in which nothing limits the longest step yet.
func NewRatioTest(longest float64) RatioTest {
	return RatioTest{Step: longest, Blocker: None, relaxed: longest}
}

// Offer takes in variable j, which nears a bound at speed ≥ 0 from the distance
// room ≥ 0, and may pass it by tolerance.
func (t *RatioTest) Offer(j int, room, tolerance, speed float64) {
	if room+tolerance < t.relaxed*speed {
		t.Step, t.Blocker, t.relaxed = room/speed, j, (room+tolerance)/speed
	}
}

// Room returns how far x is from the bound that rate heads for, or 0 if it is beyond it.
func Room(lower, upper, x, rate float64) float64 {
	room := upper - x
	if rate < 0 {
		room = x - lower
	}
	if room < 0 {
		return 0
	}
	return room
}
