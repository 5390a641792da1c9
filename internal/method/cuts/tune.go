package cuts

// Tune holds trial settings while the separators are being calibrated.
var Tune map[string]float64

func tune[T int | float64](name string, value T) T {
	if v, ok := Tune[name]; ok {
		return T(v)
	}
	return value
}
