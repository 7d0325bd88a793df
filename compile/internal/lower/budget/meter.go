package budget

import (
	"context"

	"gdpl/ast"
	"gdpl/compile/internal/lower/fail"
	"gdpl/internal/label"
)

// Model is what an evaluation is building.
type Model interface {
	Size() int    // its variables, rows and nonzeros
	Pending() int // the same for the expressions that are not rows yet
}

// Meter holds one evaluation to its limits.
type Meter struct {
	Limits
	Model Model
	Ctx   context.Context
	Steps int    // since the declaration or command began
	Loops []Loop // the long loops that are running
}

// Loop is how far a loop of known length has come.
type Loop struct {
	Length, Done int
	steps, size  int // when it began
}

// Begin adds a loop to those that are running, if it is long enough for a forecast.
func (m *Meter) Begin(length int) {
	const long = 100
	if length >= long {
		m.Loops = append(m.Loops, Loop{Length: length, steps: m.Steps, size: m.Model.Size()})
	}
}

// pollShift makes the meter look at the context and the limits once in 4096 steps.
const pollShift = 12

// Charge counts steps of work.
func (m *Meter) Charge(steps int) {
	before := m.Steps
	if m.Steps += steps; m.Steps>>pollShift != before>>pollShift {
		m.poll()
	}
}

func (m *Meter) poll() {
	if m.Ctx.Err() != nil {
		panic(&fail.Failure{Cause: fail.Interrupt})
	}
	work, size := float64(m.Steps), float64(m.Model.Size())
	for _, l := range m.Loops {
		work = max(work, l.forecast(m.Steps-l.steps, m.Work))
		size = max(size, l.forecast(m.Model.Size()-l.size, m.ModelSize))
	}
	if work > float64(m.Work) {
		fail.Limit(ast.Span{}, "this takes more steps to evaluate than the limit of %d", m.Work)
	}
	if size > float64(m.ModelSize) {
		m.CheckModelSize(m.ModelSize+1, ast.Span{})
	}
	m.CheckModelSize(m.Model.Pending(), ast.Span{})
}

// forecast returns what a loop is heading for if it has made some steps, has used a noticeable share of a limit,
// and at that pace would pass the limit many times over. Otherwise it returns 0.
func (l Loop) forecast(used, limit int) float64 {
	const someSteps, noticeable, manyTimes = 8, 1.0 / 50, 20
	total := float64(used) / float64(l.Done) * float64(l.Length)
	if l.Done >= someSteps && float64(used) > noticeable*float64(limit) && total > manyTimes*float64(limit) {
		return total
	}
	return 0
}

// CheckWork refuses at once what is known to need too many steps.
func (m *Meter) CheckWork(steps float64, at ast.Node) {
	if steps > float64(m.Work) {
		fail.Limit(at.Where(), "this takes %s steps to evaluate, more than the limit of %d", label.FormatNumber(steps), m.Work)
	}
}

// CheckSize refuses a collection that is too large to store.
func (m *Meter) CheckSize(members int, at ast.Node) {
	if members > m.SetSize {
		fail.Limit(at.Where(), "this is too large: it has at least %d members, and the limit is %d", members, m.SetSize)
	}
}

// CheckModelSize refuses a model that would be too large with so much more.
func (m *Meter) CheckModelSize(more int, at ast.Span) {
	if m.Model.Size()+more > m.ModelSize {
		fail.Limit(at, "the model is too large: the limit is %d variables, rows and nonzeros together", m.ModelSize)
	}
}

// Grown makes room by doubling. Append's gentler growth would copy a large model five times over.
func Grown[T any](items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	return append(make([]T, 0, 2*len(items)+more), items...)
}
