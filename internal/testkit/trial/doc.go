// Package trial tests the solver from outside, on seeded random problems and on
// their disguises, with checks that share no code with it. It exports a few helpers
// for the tests of other packages.
//
// The long campaign is
//
//	go test ./internal/testkit/trial -run Disguise -v -timeout 0 -models 100000 -whole-corpus
//
// and that on integer models is
//
//	go test ./internal/testkit/trial -run IntegerModels -v -timeout 0 -integer-models 25000
package trial
