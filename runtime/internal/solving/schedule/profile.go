package schedule

import (
	"math"
	"slices"
)

// profile is what is free of a resource over time.
type profile struct {
	steps []step // by rising time; the last is endless
}

// step is what is free up to a time, from the end of the step before.
type step struct{ until, free int64 }

func (p *profile) reset(capacity int64) { p.steps = append(p.steps[:0], step{math.MaxInt64, capacity}) }

// at returns the step that a time lies in. Most searches end near the last.
func (p *profile) at(time int64) int {
	k := len(p.steps) - 1
	for k > 0 && p.steps[k-1].until > time {
		k--
	}
	return k
}

// fit returns the first time from a given one on at which a need is free for a length. The endless step is taken to
// have room.
func (p *profile) fit(time, length, need int64) int64 {
	for k := p.at(time); k < len(p.steps)-1; k++ {
		if s := p.steps[k]; s.free < need {
			time = s.until
		} else if s.until >= time+length {
			break
		}
	}
	return time
}

func (p *profile) take(from, to, need int64) {
	k := p.at(from)
	if k == 0 || p.steps[k-1].until < from {
		p.steps, k = slices.Insert(p.steps, k, step{from, p.steps[k].free}), k+1
	}
	for ; p.steps[k].until < to; k++ {
		p.steps[k].free -= need
	}
	if p.steps[k].until > to {
		p.steps = slices.Insert(p.steps, k, step{to, p.steps[k].free})
	}
	p.steps[k].free -= need
}
