package results

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"strconv"
	"time"

	"gdpl/internal/diag"
	"gdpl/internal/label"
	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/solve"
)

// format is the version of the document. Keys may be added without changing it.
const format = 1

type document struct {
	Format    int     `json:"format"`
	Status    string  `json:"status"`
	Objective *number `json:"objective,omitempty"`
	Bound     number  `json:"bound"`
	Gap       number  `json:"gap"`
	ProvedBy  *string `json:"proved_by"`
	LPBound   *number `json:"lp_bound,omitempty"`

	Errors     []diag.Record `json:"errors,omitempty"`
	LastStatus string        `json:"last_status,omitempty"`

	Relaxed     bool `json:"relaxed,omitempty"`
	Interrupted bool `json:"interrupted,omitempty"`

	Objectives []number `json:"objectives,omitempty"`
	valuesRecord
	Solutions []solutionRecord `json:"solutions,omitempty"`

	MILP            milp.Size       `json:"milp"`
	Conflict        []CulpritRecord `json:"conflict,omitzero"`
	ConflictMinimal *bool           `json:"conflict_minimal,omitempty"`
	Runaway         []runawayRecord `json:"runaway,omitempty"`
	Seconds         secondsRecord   `json:"seconds"`
}

type (
	valuesRecord struct {
		Variables    *object[valueRecord]  `json:"variables,omitempty"`
		Expressions  *object[valueRecord]  `json:"expressions,omitempty"`
		Disjunctions *object[choiceRecord] `json:"disjunctions,omitempty"`
		Disjuncts    *object[valueRecord]  `json:"disjuncts,omitempty"`
	}
	solutionRecord struct {
		Status     string   `json:"status"`
		Objective  number   `json:"objective"`
		Objectives []number `json:"objectives"`
		valuesRecord
	}
	valueRecord struct {
		Index []any  `json:"index"`
		Value number `json:"value"`
	}
	choiceRecord struct {
		Index  []any    `json:"index"`
		Chosen []string `json:"chosen"`
	}
	// CulpritRecord is a member of a conflict.
	CulpritRecord struct {
		Name     string  `json:"name"`
		Index    []any   `json:"index"`
		File     string  `json:"file"`
		Line     int     `json:"line"`
		Kind     string  `json:"kind"`
		Bound    *number `json:"value,omitempty"`
		Text     string  `json:"text"`
		Distance *number `json:"loosen_by,omitempty"`
	}
	runawayRecord struct {
		Name      string `json:"name"`
		Index     []any  `json:"index"`
		Direction string `json:"direction"`
	}
	secondsRecord struct {
		Parse   number `json:"parse"`
		Lower   number `json:"lower"`
		Compile number `json:"compile"`
		Solve   number `json:"solve"`
		Total   number `json:"total"`
	}
)

// WriteJSON writes the document of "gdpl run --json", on one line. The failure, if any, is what ended the run after the solve.
func (r *Result) WriteJSON(w io.Writer, failure error) error {
	doc := document{
		Format: format, Status: r.Status.String(), Bound: number(r.Bound), Gap: number(r.Gap),
		LPBound: (*number)(r.LPBound), Relaxed: r.Relaxed, Interrupted: r.Interrupted, MILP: r.Size,
		Seconds: secondsRecord{
			Parse: seconds(r.ParseTime), Lower: seconds(r.LowerTime), Compile: seconds(r.CompileTime),
			Solve: seconds(r.SolveTime), Total: seconds(r.ParseTime + r.LowerTime + r.CompileTime + r.SolveTime),
		},
	}
	if failure != nil {
		doc.Status, doc.LastStatus, doc.Errors = "error", doc.Status, diag.Records(failure)
	}
	if r.ProvedBy != "" {
		doc.ProvedBy = &r.ProvedBy
	}
	if r.Solved() {
		best := r.solution()
		doc.Objective, doc.Objectives, doc.valuesRecord = &best.Objective, best.Objectives, best.valuesRecord
		for _, other := range r.Solutions {
			doc.Solutions = append(doc.Solutions, other.solution())
		}
	} else {
		r.addCause(&doc)
	}
	return encoder(w).Encode(doc)
}

func (r *Result) solution() (doc solutionRecord) {
	value := func(e Entry) valueRecord { return valueRecord{index(e.Index), number(e.Value)} }
	choice := func(e Entry) choiceRecord { return choiceRecord{index(e.Index), e.ChosenNames()} }
	doc.Status, doc.Objective, doc.Objectives = r.Status.String(), number(r.Objective), []number{number(r.Objective)}
	for _, later := range r.Later {
		doc.Objectives = append(doc.Objectives, number(later))
	}
	doc.Variables = &object[valueRecord]{r.Variables(), value}
	doc.Expressions = &object[valueRecord]{r.Expressions, value}
	doc.Disjunctions = &object[choiceRecord]{r.Disjunctions(), choice}
	if lone := r.LoneDisjuncts(); len(lone) > 0 {
		doc.Disjuncts = &object[valueRecord]{lone, value}
	}
	return doc
}

func (r *Result) addCause(doc *document) {
	if r.Status == solve.Infeasible {
		doc.Conflict, doc.ConflictMinimal = []CulpritRecord{}, new(r.Conflict != nil && r.Conflict.Minimal)
	}
	doc.Conflict = append(doc.Conflict, r.ConflictRecords()...)
	for _, runaway := range r.Runaway {
		name, labels := r.Model.Path(r.Model.Vars[runaway.Var].Origin)
		record := runawayRecord{name, index(labels), "down"}
		if runaway.Up {
			record.Direction = "up"
		}
		doc.Runaway = append(doc.Runaway, record)
	}
}

// ConflictRecords lists the members of the conflict, if one was found.
func (r *Result) ConflictRecords() (records []CulpritRecord) {
	for _, c := range r.culprits() {
		name, labels := r.Model.Path(c.Origin)
		file, line := place(r.Model.SiteOf(c.Origin).Span)
		record := CulpritRecord{name, index(labels), file, line, culpritKinds[c.Kind], nil, c.text, (*number)(c.distance)}
		if c.isBound() {
			record.Bound = new(number(c.Value))
		}
		records = append(records, record)
	}
	return records
}

// object is a JSON object with a list of records for each family, in the order of their declarations.
type object[R any] struct {
	families []*Family
	record   func(Entry) R
}

func (o *object[R]) MarshalJSON() ([]byte, error) {
	text := bytes.NewBufferString("{")
	for i, family := range o.families {
		if i > 0 {
			text.WriteByte(',')
		}
		records := make([]R, len(family.Entries))
		for k, entry := range family.Entries {
			records[k] = o.record(entry)
		}
		if err := encoder(text).Encode(family.Name); err != nil {
			return nil, err
		}
		text.WriteByte(':')
		if err := encoder(text).Encode(records); err != nil {
			return nil, err
		}
	}
	return append(text.Bytes(), '}'), nil
}

func encoder(w io.Writer) *json.Encoder {
	e := json.NewEncoder(w)
	e.SetEscapeHTML(false)
	return e
}

// number is null in JSON when it is not finite.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	x := float64(n) + 0
	switch {
	case !finite(x):
		return []byte("null"), nil
	case x == math.Trunc(x) && math.Abs(x) < 1<<53:
		return strconv.AppendInt(nil, int64(x), 10), nil
	default:
		return json.Marshal(x)
	}
}

func seconds(d time.Duration) number { return number(float64(d.Microseconds()) / 1e6) }

func index(labels []label.Label) []any {
	values := make([]any, len(labels))
	for i, l := range labels {
		values[i] = l.Any()
		if l.Kind == label.Number && !finite(l.Num) {
			values[i] = l.String()
		}
	}
	return values
}
