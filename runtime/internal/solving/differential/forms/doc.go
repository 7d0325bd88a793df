// Package forms holds a test only. It nests products, conditionals, variable indices, tables, roundings and strict
// comparisons at random, solves each model under every method, and compares the optimum with that of a plain
// evaluation at every point. It also tries the scheduling templates on plans whose verdict it knows.
//
//	go test ./runtime/internal/solving/differential/forms -timeout 0 -count-each 20000
package forms
