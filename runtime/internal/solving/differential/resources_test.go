package differential

import (
	"fmt"
	"slices"
	"strings"
)

// resources writes, for each task, that it fits beside those under way when it starts.
type resources struct {
	*shaped
	all      []job
	present  []*variable // nil for a task that must run
	ranks    []*variable // that break ties, if times are real
	lead     float64     // by which a task that is still to come starts later
	underWay [][]*variable
}

func writeResources(w *writer) {
	r := &resources{shaped: newPlant(w)}
	if r.whole = w.chance(0.7); r.whole {
		r.fractional, r.lead = false, 1
	}
	r.all = r.jobs(pick(w, 3, 4, 4, 4))
	ranked, optional, threeWay := !r.whole && w.chance(0.6), w.chance(0.25), w.chance(0.5)
	var costs sum
	for range r.all {
		var present *variable
		if optional && w.chance(0.8) {
			present = r.binary()
			costs = append(costs, term{-r.size(0, 9), present})
		}
		if r.present = append(r.present, present); ranked {
			r.ranks = append(r.ranks, r.declare(1, float64(len(r.all)), false))
		}
	}
	if !r.whole && !ranked {
		r.lead = pick(w, 0, 0.1, 1)
	}
	for i := range r.all {
		r.underWay = append(r.underWay, make([]*variable, len(r.all)))
		for j := range r.all {
			if i != j {
				r.underWay[i][j] = r.overlap(i, j, threeWay && !optional)
			}
		}
	}
	for range pick(w, 1, 1, 2) {
		r.limit()
	}
	if w.chance(0.3) {
		r.require(r.ends(r.all[0], 0, r.all[1].start))
	}
	r.conclude(r.all, costs)
}

// overlap returns a truth value that holds unless task j is absent, over or still to come when task i starts.
func (r *resources) overlap(i, j int, threeWay bool) *variable {
	own, other := r.all[i], r.all[j]
	over, toCome := r.ends(other, r.slip(), own.start), []piece{r.before(own.start, r.lead+r.slip(), other.start)}
	if r.ranks != nil {
		toCome = append(toCome, r.before(r.ranks[i], 1+r.slip(), r.ranks[j]))
	}
	clear := anyOf(over.yes, allOf(meanings(toCome)...))
	if !threeWay {
		v := r.binary()
		text := fmt.Sprintf("%s or %s or (%s)", v.text, over.text, strings.Join(texts(toCome), " and "))
		if p := r.present[j]; p != nil {
			text, clear.parts = text+" or not "+p.text, append(clear.parts, truth(p).no)
		}
		r.require(piece{text: text, yes: anyOf(truth(v).yes, clear)})
		return v
	}
	name := r.name("d")
	v := r.track(name+".under_way", 0, 1, true)
	during := []piece{r.before(other.start, 0, own.start), r.before(own.start, r.lead-other.length, other.start)}[:r.IntN(2)*2]
	r.add(piece{
		text: fmt.Sprintf("disjunction %s { disjunct over { %s }; disjunct to_come { %s }; disjunct under_way { %s } }",
			name, over.text, strings.Join(texts(toCome), "; "), strings.Join(texts(during), "; ")),
		yes: anyOf(allOf(append(meanings(during), truth(v).yes)...), allOf(truth(v).no, clear)),
	})
	return v
}

// limit writes the rows of one resource. A near miss drops a row or a term, or changes a number.
func (r *resources) limit() {
	needs := make([]float64, len(r.all))
	for i := range needs {
		needs[i] = pick(r.writer, r.between(1, 4), r.between(1, 4), r.between(0, 2), 2)
	}
	capacity := slices.Max(needs) + r.between(0, 3)
	for i, need := range needs {
		var load sum
		for j, v := range r.underWay[i] {
			if v != nil && needs[j] > 0 && !r.chance(r.odd/6) {
				load = append(load, term{tenths(needs[j] + r.slip()/3), v})
			}
		}
		room := capacity - need + r.slip()
		if p := r.present[i]; p != nil {
			load, room = append(load, term{need + pick(r.writer, 0, 0, 0, 8.0), p}), capacity
		}
		if len(load) > 0 && (need > 0 || r.chance(0.5)) && !r.chance(r.odd/3) {
			r.require(r.row(load, "<=", room))
		}
	}
}
