// Package differential holds a test only. It writes random small models as source text, solves each in every way
// that there is, and compares the answers with those of an oracle that shares no code with the product: it works on
// the generator's own structure, in exact arithmetic. One of the ways checks each step of the search's proof.
//
// A model is named by its family and seed. To run many, in some ways or in all, or one again:
//
//	go test ./runtime/internal/solving/differential -timeout 0 -family general -count-each 20000
//	go test ./runtime/internal/solving/differential -timeout 0 -family resources -count-each 20000 -ways default,audit
//	go test ./runtime/internal/solving/differential -family packing -first 417 -count-each 1 -v
package differential
