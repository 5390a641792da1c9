// Package api holds the test that keeps the exported API, as listed in api.txt at
// the root of the module, from losing or changing anything. After an addition, run
//
//	go test ./internal/testkit/api -add
package api
