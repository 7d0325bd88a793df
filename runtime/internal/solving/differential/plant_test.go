package differential

// The plant families write what real schedules and layouts have beyond one machine or one strip. Like the shaped
// ones they vary the spelling and add near misses, and any of them may lie on a far, scaled or reversed axis.

import (
	"fmt"
	"strings"
)

var plantFamilies = []family{
	{name: "axes", write: writeAxes, usual: 30, stretched: true, sought: []string{"machine of", "packing of"}},
	{name: "horizons", write: writeHorizons, usual: 30, stretched: true, sought: []string{"machine of"}},
	{name: "optional", write: writeOptional, usual: 30, stretched: true, sought: []string{"possible tasks"}},
	{name: "resources", write: writeResources, usual: 30, stretched: true, sought: []string{"shared resource"}},
	{name: "sequences", write: writeSequences, usual: 30, stretched: true, sought: []string{"right after another"}},
	{name: "rectangles", write: writeRectangles, usual: 30, stretched: true, sought: []string{"possible rectangles", "can turn"}},
	{name: "timing", write: writeTiming, usual: 30, stretched: true, sought: []string{"early, late or far apart"}},
	{name: "symmetric", write: writeSymmetric, usual: 30, stretched: true, sought: []string{"that are alike", "like them"}},
	{name: "slots", write: writeSlots, usual: 30, stretched: true, sought: []string{"time slots"}},
}

// plantNodes ends the oracle's work on the few models that would take it seconds.
const plantNodes = 1500

func newPlant(w *writer) *shaped {
	s := newShaped(w)
	if w.nodes, w.mustSolve, s.loose = plantNodes, false, w.chance(0.3); w.chance(0.2) {
		s.moveAxis()
	}
	return s
}

// moveAxis measures the positions from far away, in other units or backwards.
func (s *shaped) moveAxis() {
	ways := 1 + s.IntN(7)
	if s.reversed = ways&1 != 0; ways&2 != 0 {
		s.unitScales = pick(s.writer, []float64{3600}, []float64{0.001}, []float64{1, 60, 0.25})
	}
	if ways&4 != 0 {
		// Scales that binary numbers hold exactly, or the text would not say what the oracle is told.
		s.shifts = pick(s.writer, []float64{1798000000}, []float64{-5e6}, []float64{86400}, []float64{0, 40, 1798000000})
		s.rowScales, s.unitScales, s.factor = nil, pick(s.writer, nil, nil, []float64{0.25}, []float64{1, 2, 0.125}), 1
	}
}

func writeAxes(w *writer) {
	s := newPlant(w)
	s.moveAxis()
	pick(w, s.schedule, s.pack)()
}

// writeHorizons leaves out the upper bounds of a schedule or a layout, whose optimum may lie far out.
func writeHorizons(w *writer) {
	s := newPlant(w)
	if s.open, s.loose, s.whole = true, true, w.chance(0.3); w.chance(0.6) {
		pick(w, s.schedule, s.schedule, s.pack, s.optional, s.sequence)()
		return
	}
	jobs := s.jobs(3)
	s.noOverlap(jobs)
	lot := s.declare(0, pick(w, inf, inf, 40), w.chance(0.7))
	s.require(s.row(sum{{s.size(1, 30), lot}, {1, jobs[0].start}, {-1, jobs[1].start}}, pick(w, "<=", "<=", "==", ">="), 0))
	s.require(s.row(sum{{pick(w, 1, 0.1), lot}}, ">=", s.size(0, 40)))
	s.conclude(jobs, sum{{pick(w, 0, 1, -1, -50.0), lot}})
}

// job is a task whose size is a length plus a sum over choices.
type job struct {
	start  *variable
	length float64
	extra  sum
}

// horizon is room for all the jobs of a model, or nearly.
const horizon = 24

// jobs declares tasks of which many are alike, with windows or without.
func (s *shaped) jobs(count int) []job {
	jobs, windows := make([]job, count), s.chance(0.5)
	for i := range jobs {
		if jobs[i].length = s.size(1, 6); i > 0 && s.chance(0.3) {
			jobs[i].length = jobs[i-1].length
		}
		jobs[i].start = s.window(windows)
	}
	return jobs
}

func (s *shaped) window(isNarrow bool) *variable {
	if !isNarrow {
		return s.position(0, horizon)
	}
	release := s.size(-1, 5)
	return s.position(release, pick(s.writer, horizon, release+s.size(2, 12)))
}

// ends says that a job is over a gap before a time.
func (s *shaped) ends(j job, gap float64, time *variable) piece {
	return s.row(append(sum{{1, j.start}, {-1, time}}, j.extra...), "<=", -tenths(j.length+gap))
}

// slip is 0, but for a near miss.
func (s *shaped) slip() float64 {
	if s.chance(s.odd / 2) {
		return s.size(-3, 3)
	}
	return 0
}

func startsOf(jobs []job) (starts []*variable) {
	for _, j := range jobs {
		starts = append(starts, j.start)
	}
	return starts
}

func (s *shaped) noOverlap(jobs []job) {
	for i, a := range jobs {
		for _, b := range jobs[:i] {
			if !s.chance(s.odd / 3) {
				s.oneOf(startsOf(jobs), s.ends(a, s.slip(), b.start), s.ends(b, s.slip(), a.start))
			}
		}
	}
}

// makespan declares a time by which the jobs are over.
func (s *shaped) makespan(jobs []job) *variable {
	end := s.position(0, 2*horizon)
	for _, j := range jobs {
		if !s.chance(s.odd / 2) {
			s.require(s.ends(j, s.slip(), end))
		}
	}
	return end
}

// conclude writes the disjunctions that were held back, and an objective.
func (s *shaped) conclude(jobs []job, costs sum) {
	s.minimise(s.makespan(jobs), startsOf(jobs), append(costs, s.finish(startsOf(jobs))...))
}

// choose returns truth values of which one holds, written as binaries or as disjuncts.
func (s *shaped) choose(count int, asDisjuncts bool) (options []*variable) {
	var total sum
	var members []string
	name := s.name("d")
	for k := range count {
		if members = append(members, fmt.Sprintf("disjunct m%d { }", k)); asDisjuncts {
			options = append(options, s.track(fmt.Sprintf("%s.m%d", name, k), 0, 1, true))
		} else {
			options = append(options, s.binary())
		}
		total = append(total, term{1, options[k]})
	}
	if asDisjuncts {
		s.add(piece{text: "disjunction " + name + " { " + strings.Join(members, "; ") + " }", yes: total.stands("==", 1)})
	} else if s.chance(s.odd) {
		s.require(s.compare(total, ">=", 1))
	} else {
		s.require(s.compare(total, "==", 1))
	}
	return options
}

var guardSpellings = []string{"implies", "or not", "nested", "apart"}

// guarded holds back: if all the guards hold, so does one of the rows. A near miss loses a guard, or turns it round.
func (s *shaped) guarded(spelling string, guards []*variable, rows ...piece) {
	if len(guards) == 0 {
		var bodies [][]piece
		for _, row := range rows {
			bodies = append(bodies, []piece{row})
		}
		s.pairs = append(s.pairs, s.spell(bodies))
		return
	}
	if len(guards) > 1 && s.chance(s.odd/3) {
		guards = guards[1:]
	}
	means := anyOf(meanings(rows)...)
	var holds, fails, members []string
	var total sum
	for _, g := range guards {
		yes, no, off := g.text, "not "+g.text, truth(g).no
		if spelling != "apart" && s.chance(s.odd/6) {
			yes, no, off = no, yes, truth(g).yes
		}
		holds, fails, total, means.parts = append(holds, yes), append(fails, no), append(total, term{1, g}), append(means.parts, off)
	}
	for _, row := range rows {
		members = append(members, fmt.Sprintf("disjunct %s { %s }", s.name("c"), row.text))
	}
	either, all, name := strings.Join(texts(rows), " or "), strings.Join(members, "; "), s.name("d")
	s.pairs = append(s.pairs, piece{yes: means, text: map[string]string{
		"implies": "constraint: (" + strings.Join(holds, " and ") + ") implies (" + either + ")",
		"or not":  "constraint: " + either + " or " + strings.Join(fails, " or "),
		"nested": fmt.Sprintf("disjunction %s { disjunct off { constraint: %s }; disjunct on { disjunction order { %s } } }",
			name, strings.Join(fails, " or "), all),
		"apart": fmt.Sprintf("disjunction %s { %s; disjunct apart { %s <= %d } }", name, all, total, len(guards)-1),
	}[spelling]})
}
