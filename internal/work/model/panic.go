package model

import "fmt"

// catch, when deferred, turns a panic in the user's code into the run's failure.
func (m *Monitor) catch(callback string) {
	switch cause := recover().(type) {
	case nil:
	case error:
		m.Fail(fmt.Errorf("panic in the %s: %w", callback, cause))
	default:
		m.Fail(fmt.Errorf("panic in the %s: %v", callback, cause))
	}
}
