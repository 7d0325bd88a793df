package interp

import (
	"context"
	"math"
	"strings"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/runtime/internal/interpreting/results"
	"gdpl/runtime/internal/solving/solve"
	"gdpl/runtime/internal/solving/start"
)

// namedBreaks is how many of the statements that a start breaks are named.
const namedBreaks = 5

// startFor returns the better of the user's starting values and the last solution, or nil. Methods are compared with
// plain, so no such solve gets a head start from another.
func (s *Session) startFor(ctx context.Context, m *ir.Model, o solve.Options) (point []float64, err error) {
	if o.Relax {
		return nil, nil
	}
	given, at, err := s.givenStart(m)
	if err != nil {
		return nil, err
	}
	if given != nil {
		fit := start.Repair(ctx, m, given, o)
		if point = fit.Point; ctx.Err() == nil {
			s.warnOfFit(m, fit, at)
		}
	}
	if s.start == nil || o.Plain {
		return point, nil
	}
	carried := start.Carry(s.start.Model, s.start.Point, m)
	switch last, cost := start.Complete(ctx, m, carried, o), func(x []float64) float64 { return m.Objective.Sense() * m.Objective.Value(x) }; {
	case last != nil && (point == nil || cost(last) < cost(point)):
		return last, nil
	case point == nil:
		return carried, nil // the solve may yet keep its choices
	}
	return point, nil
}

// givenStart lays what let has given over the configuration's values, and those over its file. The last two serve
// the first solve.
func (s *Session) givenStart(m *ir.Model) (values []float64, at ast.Span, err error) {
	values, at = s.Program.TakeStart()
	if s.hasReadStart {
		return values, at, nil
	}
	if s.Config.StartValues != nil {
		given, warnings, err := results.TakeValues(s.Config.StartValues, m)
		if s.Warn(warnings); err != nil {
			return nil, at, err
		}
		values = overlay(given, values)
	}
	if s.Config.Start != "" {
		stored, warnings, err := results.ReadValues(s.Config.Start, m, s.View().Headings)
		if s.Warn(warnings); err != nil {
			return nil, at, err
		}
		values = overlay(stored, values)
	}
	s.hasReadStart = s.Config.StartValues != nil || s.Config.Start != ""
	return values, at, nil
}

// overlay changes the values beneath wherever there is one above.
func overlay(beneath, above []float64) []float64 {
	for id, value := range above {
		if !math.IsNaN(value) {
			beneath[id] = value
		}
	}
	return beneath
}

func (s *Session) warnOfFit(m *ir.Model, fit start.Fit, at ast.Span) {
	if fit.Point != nil && fit.Broken == nil {
		return
	}
	d := diag.Warnf(at, "no solution was found that has the starting values")
	if at.Source == nil {
		d.Place = s.Config.Start
	}
	var names []string
	for _, origin := range fit.Broken[:min(len(fit.Broken), namedBreaks)] {
		name := m.Name(origin)
		if m.SiteOf(origin).Kind == ir.VarSite {
			name = "the range of " + name
		}
		if names = append(names, name); len(names) == 1 {
			d.NoteAt(m.SiteOf(origin).Span, "%s is here", name)
		}
	}
	if more := len(fit.Broken) - len(names); more > 0 {
		names = append(names, "and "+label.Count(more, "other"))
	}
	if names != nil {
		d.Message = "the starting values break " + strings.Join(names, ", ")
	}
	if fit.Point != nil {
		d.Hint("the solve starts from what could be kept of them")
	} else {
		d.Hint("the solve goes on without them")
	}
	s.Warn(diag.List{d})
}
