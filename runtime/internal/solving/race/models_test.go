package race_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/mip"
	"gdpl/runtime/internal/solving/race"
)

func solve(t testing.TB, source string, threads int, without race.Features) (*mip.Result, race.Prover) {
	t.Helper()
	result, prover, err := race.Solve(t.Context(), mip.Request{Original: fixture.Model(t, source), Threads: threads}, without)
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return result, prover
}

// jobShop returns a model of jobs that each visit every machine once.
func jobShop(seed, jobs, machines int) string {
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	var rows []string
	for job := range jobs {
		for step, machine := range random.Perm(machines) {
			rows = append(rows, fmt.Sprintf("(%d, %d, %d, %d)", job, step, machine, 1+random.IntN(60)))
		}
	}
	return `table ops[job, step]: machine, p = [` + strings.Join(rows, ", ") + `]
var s[ops] in [0, 9000]
var last in [0, 9000]
minimize last
constraint route[(j, k) in ops]: s[j, k] + p[j, k] <= (if (j, k + 1) in ops then s[j, k + 1] else last)
constraint order[a in ops, b in ops if a < b and machine[a] == machine[b]]: s[a] + p[a] <= s[b] or s[b] + p[b] <= s[a]
`
}

// strip returns a model of rectangles in a strip of width 9, with one of them held before another.
func strip(seed, count int) string {
	random := rand.New(rand.NewPCG(uint64(seed), 2))
	var rows []string
	for i := range count {
		rows = append(rows, fmt.Sprintf("(%d, %d, %d)", i, 1+random.IntN(9-seed%4), 1+random.IntN(8)))
	}
	return `table R[i]: w, l = [` + strings.Join(rows, ", ") + `]
var x[R] in [0, 99]
var y[i in R] in [0, 9 - w[i]]
var last in [0, 99]
minimize last
constraint fits[i in R]: x[i] + l[i] <= last
constraint: x[0] + ` + fmt.Sprint(random.IntN(30)-20) + ` <= x[1]
constraint apart[i in R, j in R if i < j]:
  x[i] + l[i] <= x[j] or x[j] + l[j] <= x[i] or y[i] + w[i] <= y[j] or y[j] + w[j] <= y[i]
`
}
