package differential

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gdpl/compile"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/method"
	"gdpl/runtime/internal/solving/fixture"
	"gdpl/runtime/internal/solving/race"
	"gdpl/runtime/internal/solving/solve"
	"gdpl/runtime/internal/solving/verify"
)

var (
	familyFlag = flag.String("family", "", "run this family alone")
	firstFlag  = flag.Int("first", 1, "the first seed")
	countFlag  = flag.Int("count-each", 0, "how many models of each family to run; 0 for the usual few")
	waysFlag   = flag.String("ways", "", "solve in these ways alone, such as default,search")
)

// A solve takes milliseconds. A slow one is logged, and patience only turns a hang into a failure.
const slow, patience = time.Second, time.Minute

type family struct {
	name      string
	write     func(*writer)
	usual     int
	features  bool // whether each feature of the default route is also switched off
	conflicts bool // whether an infeasible model's conflict is examined
	stretched bool // whether the objective's size says nothing of what the model can change
	harsh     bool // whether a model may be refused for its numbers, or left unproved with a warning

	sought []string // what the default route must find, each in a good share of the models
}

// leastFound is that share.
const leastFound = 0.1

type way struct {
	name  string
	solve func(*trial)
}

// ways lists how a model is examined. The methods take most of the time.
var ways = []way{
	{"default", (*trial).solveByDefault},
	{"search", (*trial).solveBySearch},
	{"provers", (*trial).solveByProvers},
	{"threads", (*trial).solveOnTwoThreads},
	{"audit", (*trial).audit},
	{"features", (*trial).solveWithoutFeatures},
	{"methods", (*trial).solveByMethods},
}

func isWanted(w way) bool {
	return *waysFlag == "" || slices.Contains(strings.Split(*waysFlag, ","), w.name)
}

var families = []family{
	{name: "general", write: writeGeneral, usual: 200, conflicts: true},
	{name: "illscaled", write: writeIllScaled, usual: 60, harsh: true},
	{name: "shifted", write: writeShifted, usual: 40, stretched: true},
	{name: "weighted", write: writeWeighted, usual: 40, stretched: true},
	{name: "integers", write: writeUnboundedIntegers, usual: 40},
	{name: "scheduling", write: writeScheduling, usual: 30, features: true},
	{name: "packing", write: writePacking, usual: 20, features: true},
}

var methods = method.All()

// hardSeeds are the models that HiGHS gets wrong, or never finishes, when it is left to itself; and in axes, those whose
// bounds are minutes or hours since 1970, which binary cannot hold.
var hardSeeds = map[string][]int{
	"general":   {1656, 3142, 7304},
	"illscaled": {167, 246, 1943, 2495, 3384, 3419, 3761, 5639},
	"axes":      {7873, 7982, 9895, 15806, 15902},
}

func TestHardCases(t *testing.T) {
	for _, f := range families {
		for _, seed := range hardSeeds[f.name] {
			f.try(t, seed, map[string]int{})
		}
	}
}

func TestAgainstOracle(t *testing.T) {
	if *familyFlag != "" && !slices.ContainsFunc(slices.Concat(families, plantFamilies), func(f family) bool { return f.name == *familyFlag }) {
		t.Fatalf("there is no family %q", *familyFlag)
	}
	for name := range strings.SplitSeq(*waysFlag, ",") {
		if name != "" && !slices.ContainsFunc(ways, func(w way) bool { return w.name == name }) {
			t.Fatalf("there is no way %q", name)
		}
	}
	for _, f := range slices.Concat(families, plantFamilies) {
		if *familyFlag == "" || *familyFlag == f.name {
			t.Run(f.name, f.run)
		}
	}
}

func (f family) run(t *testing.T) {
	count, tally, failed := f.usual, map[string]int{}, 0
	if *countFlag > 0 {
		count = *countFlag
	}
	for seed := *firstFlag; seed < *firstFlag+count; seed++ {
		if !f.try(t, seed, tally) {
			failed++
		}
		if seed%1000 == 0 {
			t.Logf("at %d, %d with a disagreement", seed, failed)
		}
	}
	t.Logf("%d models, %d with a disagreement; solves: %v", count, failed, tally)
	if count < f.usual {
		return
	}
	if *waysFlag == "" && tally["optimal"] < count {
		t.Errorf("too few of the models had an optimum to compare: %v", tally)
	}
	for _, phrase := range f.sought {
		if float64(tally[phrase]) < leastFound*float64(count) {
			t.Errorf("%q was found in only %d of %d models", phrase, tally[phrase], count)
		}
	}
}

// try examines one model, and reports whether all agree.
func (f family) try(t *testing.T, seed int, tally map[string]int) bool {
	w := &writer{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), factor: 1, conditions: map[int]*condition{}}
	f.write(w)
	c := &trial{T: t, family: f, writer: w, model: fixture.Model(t, w.source()), want: w.answer(), seed: seed, tally: tally}
	if math.IsNaN(c.want) {
		tally["beyond the oracle"]++
		return true
	}
	c.countFindings()
	for _, way := range ways {
		if isWanted(way) {
			way.solve(c)
		}
	}
	if len(c.faults) > 0 {
		t.Errorf("%s seed %d: the oracle says %s %v, but\n%s\n%s", f.name, seed, c.status(), w.sense()*w.factor*c.want,
			strings.Join(c.faults, "\n"), w.source())
	}
	return len(c.faults) == 0
}

// trial is one model's examination.
type trial struct {
	*testing.T
	family
	*writer
	model  *ir.Model
	want   float64
	seed   int
	tally  map[string]int
	faults []string

	findings string // of the default route
}

func (c *trial) faultf(format string, args ...any) {
	c.faults = append(c.faults, fmt.Sprintf(format, args...))
}

func (c *trial) status() solve.Status {
	switch c.want {
	case math.Inf(1):
		return solve.Infeasible
	case math.Inf(-1):
		return solve.Unbounded
	default:
		return solve.Optimal
	}
}

func (c *trial) solve(o solve.Options) (*solve.Outcome, error) {
	o.TimeLimit, o.ConflictTime, o.Threads, o.Seed = patience, -1, max(o.Threads, 1), c.seed
	got, err := solve.Solve(c.Context(), c.model, o)
	if err == nil && got.SolveTime > slow {
		c.Logf("seed %d, %s, plain %v: %v", c.seed, o.Method, o.Plain, got.SolveTime)
	}
	return got, err
}

// unmoved returns the model with its variables measured from 0, as the default route has them.
func (c *trial) unmoved() *ir.Model {
	if c.shifts == nil {
		return c.model
	}
	return solve.Centred(c.Context(), c.model)
}

func (c *trial) countFindings() {
	if c.sought == nil {
		return
	}
	c.findings = strings.Join(solve.Findings(c.unmoved()), "\n")
	for _, phrase := range c.sought {
		if strings.Contains(c.findings, phrase) {
			c.tally[phrase]++
		}
	}
}

func (c *trial) solveByDefault() {
	if refused := c.examine("default", solve.Options{}); refused && c.mustSolve && c.status() == solve.Optimal {
		c.faultf("default: a first solution should have supplied the bounds")
	}
}

// suitsSearch reports whether the search can do without HiGHS. It is not meant for vast ranges, and a plant with no
// exact grid would keep it busy for seconds.
func (c *trial) suitsSearch() bool {
	return !c.harsh && (c.sought == nil || strings.Contains(c.findings, "lies on a grid"))
}

func (c *trial) solveBySearch() {
	if c.suitsSearch() {
		c.examine("search first", solve.Options{Without: race.HiGHS})
	}
}

// solveByProvers leaves out the heuristics, which would find the optimum before a wrong step could lose it.
func (c *trial) solveByProvers() {
	if c.suitsSearch() {
		c.examine("no heuristics", solve.Options{Without: race.HiGHS | race.Heuristics})
	}
}

func (c *trial) solveOnTwoThreads() {
	if c.features || c.sought != nil {
		c.examine("two threads", solve.Options{Threads: 2})
	}
}

func (c *trial) solveByMethods() {
	if c.sought != nil { // here the methods matter only for what they make of the cuts and the cut-off
		c.examine("no search", solve.Options{Without: race.Search})
		return
	}
	if c.seed%4 == 0 { // a second opinion on HiGHS, at some tens of milliseconds each
		c.examine("scip", solve.Options{Solver: solve.BySCIP})
	}
	if !c.harsh {
		c.compareRelaxations()
	}
	if c.conflicts && c.status() == solve.Infeasible {
		c.examineConflict()
	}
	var refusals []bool
	for _, method := range methods {
		// On models this small the search would nearly always answer before the method mattered.
		c.examine(method.String(), solve.Options{Method: method, Without: race.Search})
		refusals = append(refusals, c.examine(method.String()+" plain", solve.Options{Method: method, Plain: true}))
	}
	if len(slices.Compact(slices.Clone(refusals))) > 1 {
		c.faultf("the methods %v differ on whether a bound is missing: %v", methods, refusals)
	}
}

func (c *trial) solveWithoutFeatures() {
	if !c.features {
		return
	}
	without := []race.Features{race.Features(c.IntN(int(race.AllFeatures) + 1))}
	for feature := race.Features(1); feature < race.HiGHS; feature <<= 1 {
		without = append(without, feature)
	}
	for _, features := range without {
		c.examine(fmt.Sprintf("without %07b", features), solve.Options{Without: features})
	}
}

// examine solves the model in one way. It reports whether that was refused for a missing bound.
func (c *trial) examine(way string, o solve.Options) bool {
	got, err := c.solve(o)
	switch {
	case errors.Is(err, compile.ErrMissingBound) && c.unbounded:
		c.tally["missing bound"]++
		return true
	case err != nil && c.harsh && diag.From(err)[0].Span.Source != nil:
		c.tally["refused"]++
		c.Logf("seed %d, %s: %s", c.seed, way, diag.From(err)[0].Message)
	case err != nil:
		c.faultf("%s: %v", way, err)
	case c.harsh && len(got.Warnings) > 0 && (got.Status == solve.Feasible || got.Status == solve.Unknown):
		c.tally["unproved"]++
		c.Logf("seed %d, %s: %s", c.seed, way, got.Status)
	default:
		c.tally[got.Status.String()]++
		c.compare(way, got)
	}
	return false
}

// plainValue undoes what the text does to the objective.
func (c *trial) plainValue(objective float64) float64 {
	return c.sense() * (objective - c.offset) / c.factor
}

func (c *trial) compare(way string, got *solve.Outcome) {
	slack := c.slack()
	switch {
	case got.Status != c.status():
		c.faultf("%s: %s %v", way, got.Status, got.Objective)
	case got.Status == solve.Unbounded && len(got.Runaway) == 0:
		c.faultf("%s: no variable runs away", way)
	case got.Status != solve.Optimal:
	case math.Abs(c.plainValue(got.Objective)-c.want) > slack:
		c.faultf("%s: optimal %v, by %s", way, got.Objective, got.ProvedBy)
	case verify.Check(c.model, got.Point) != nil:
		c.faultf("%s: %v", way, verify.Check(c.model, got.Point))
	case slices.ContainsFunc(got.Trace, func(p solve.Progress) bool { return c.plainValue(p.Bound) > c.want+slack }):
		c.faultf("%s: a bound passed the optimum: %v", way, got.Trace)
	}
}

// compareRelaxations checks that every method's LP value lies between big-M's and the hull's, which is below the
// optimum, and that reagg's is the hull's where it claims so.
func (c *trial) compareRelaxations() {
	values := map[ir.Method]float64{}
	for _, method := range methods {
		got, err := c.solve(solve.Options{Method: method, Plain: true, Relax: true})
		if err != nil {
			if !errors.Is(err, compile.ErrMissingBound) {
				c.faultf("relaxed %s: %v", method, err)
			}
			return
		}
		values[method] = c.plainValue(got.Bound)
	}
	above := func(a, b float64) bool {
		return a > b && !(a-b <= 1e-7*max(1, min(math.Abs(a), math.Abs(b)))+c.lostDigits())
	}
	for _, value := range values {
		if above(values[ir.BigM], value) || above(value, values[ir.Hull]) || above(value, c.want) {
			c.faultf("the LP values are out of order: %v", values)
		}
	}
	if c.claimsHull() {
		c.tally["hull-tight"]++
		if above(values[ir.Hull], values[ir.Reagg]) {
			c.faultf("reagg claims to be hull-tight, but the LP values are %v", values)
		}
	}
}

func (c *trial) claimsHull() bool {
	explanation, err := compile.Explain(c.model, compile.MILPOptions{Method: ir.Reagg, Plain: true})
	text, _ := json.Marshal(explanation)
	if err != nil {
		c.faultf("explain: %v", err)
	}
	return strings.Contains(string(text), `"hull_tight":true`) && !strings.Contains(string(text), `"hull_tight":false`)
}
