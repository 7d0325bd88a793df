package results

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/internal/ir"
	"gdpl/internal/label"
	"gdpl/runtime/internal/files/sheet"
	"gdpl/runtime/internal/solving/solve"
)

// ReadValues reads a file that --out or --json wrote, and returns a value for each variable of a model, or NaN. It
// warns of values that are for nothing in the model. The headings are those of Result.Headings.
func ReadValues(path string, m *ir.Model, headings func(name string) []string) (values []float64, warnings diag.List, err error) {
	r := &Result{Model: m, Headings: headings, Outcome: solve.Outcome{Point: make([]float64, len(m.Vars))}}
	keys := map[string][]string{}
	for _, table := range slices.Concat(r.VariableTables(), r.DisjunctionTables()) {
		keys[table.Name] = table.Keys
	}
	cells, err := sheet.Read(path, keys)
	if err != nil {
		return nil, nil, err
	}
	values, strays, err := r.valuesOf(cells)
	if err == nil && len(strays) == len(cells) {
		return nil, nil, &diag.Diagnostic{Place: path, Message: "this file has no value for a variable of the model; a start is a file that --out wrote"}
	}
	return values, warnOfStrays(strays), err
}

// TakeValues is ReadValues for values that a program has given.
func TakeValues(given []frontend.StartValue, m *ir.Model) (values []float64, warnings diag.List, err error) {
	cells := make([]sheet.Cell, len(given))
	for i, start := range given {
		cells[i] = sheet.Cell{Name: start.Name, Index: start.Index, Value: strconv.FormatFloat(start.Value, 'g', -1, 64)}
	}
	values, strays, err := (&Result{Model: m}).valuesOf(cells)
	return values, warnOfStrays(strays), err
}

// valuesOf gives each variable the value of its cell, or NaN, and lists the cells that are for nothing in the model.
func (r *Result) valuesOf(cells []sheet.Cell) (values []float64, strays []sheet.Cell, err error) {
	values = slices.Repeat([]float64{math.NaN()}, len(r.Model.Vars))
	setters := r.setters(values)
	for _, cell := range cells {
		set := setters[keyOf(cell.Name, cell.Index, false)]
		if set == nil {
			set = setters[keyOf(cell.Name, cell.Index, true)]
		}
		if set == nil {
			strays = append(strays, cell)
		} else if wanted := set(cell.Value); wanted != "" {
			return nil, nil, &diag.Diagnostic{Place: cell.Place, Message: titleOf(cell) + " needs " + wanted + ", not " + strconv.Quote(cell.Value)}
		}
	}
	return values, strays, nil
}

func warnOfStrays(strays []sheet.Cell) diag.List {
	if strays == nil {
		return nil
	}
	message := "the start has " + label.Count(len(strays), "value") + " for what the model lacks, such as " + titleOf(strays[0])
	return diag.List{{Place: strays[0].Place, Message: message, Warning: true}}
}

func titleOf(cell sheet.Cell) string {
	if len(cell.Index) == 0 {
		return cell.Name
	}
	return cell.Name + "[" + strings.Join(cell.Index, ", ") + "]"
}

// keyOf joins a name and an index. Taken loosely, numbers and truths may be spelt in any way, and spaces do not count.
func keyOf(name string, index []string, loosely bool) string {
	for _, text := range index {
		if text = norm.NFC.String(text); loosely {
			text = strings.TrimSpace(text)
		}
		if number, err := strconv.ParseFloat(text, 64); loosely && err == nil {
			text = label.FormatNumber(number)
		} else if loosely && (text == "TRUE" || text == "FALSE") {
			text = strings.ToLower(text)
		}
		name += "\x00" + text
	}
	return name
}

// setters gives, by keyOf, a function that takes a cell's text into the values, or says what it needs in its place.
func (r *Result) setters(values []float64) map[string]func(text string) (wanted string) {
	m, setters := r.Model, map[string]func(string) string{}
	key := func(origin ir.OriginID) string {
		name, index := m.Path(origin)
		texts := make([]string, len(index))
		for i, l := range index {
			texts[i] = l.String()
		}
		return keyOf(name, texts, false)
	}
	for id, v := range m.Vars {
		if m.SiteOf(v.Origin).Kind != ir.HelperSite {
			setters[key(v.Origin)] = func(text string) string {
				number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
				if values[id] = number; err != nil || !finite(number) {
					return "a number"
				}
				return ""
			}
		}
	}
	for _, d := range m.Disjunctions {
		if m.SiteOf(d.Origin).Kind != ir.DisjunctionSite {
			continue
		}
		setters[key(d.Origin)] = func(text string) string { //nolint:unparam // a setter says what it wanted, and this one takes any text
			isChosen := func(id ir.DisjunctID) bool {
				return strings.Contains(", "+text+", ", ", "+r.memberName(d, m.Disjuncts[id])+", ")
			}
			if !slices.ContainsFunc(m.MembersOf(d), isChosen) { // its member is gone, so the choice is open
				return ""
			}
			for _, id := range m.MembersOf(d) {
				if values[m.Disjuncts[id].Indicator] = 0; isChosen(id) {
					values[m.Disjuncts[id].Indicator] = 1
				}
			}
			return ""
		}
	}
	return setters
}
