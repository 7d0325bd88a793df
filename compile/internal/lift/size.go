package lift

import (
	"gdpl/internal/interval"
	"gdpl/internal/ir"
)

// largestTree is the most functions that one may come to when it is written out, before it gets a variable.
const largestTree = 200

// trees keeps expressions small. A solver, or a file, has each result written out wherever it is read, which doubles
// at every step of a recurrence such as x[t + 1] = r * x[t] * (1 - x[t]).
type trees struct {
	readers  map[ir.VarID]int      // by the source's variable: the arguments that hold it
	size     map[ir.VarID]int      // by result
	variable map[ir.VarID]ir.VarID // that equals a result
}

func newTrees(m *ir.Model) trees {
	t := trees{map[ir.VarID]int{}, map[ir.VarID]int{}, map[ir.VarID]ir.VarID{}}
	for _, f := range m.Functions {
		for _, arg := range f.Args {
			for _, term := range arg.Terms {
				t.readers[term.Var]++
			}
		}
	}
	return t
}

// pruned returns what others should read for a result of the source: its lifted result, or a variable equal to that.
func (l *lifter) pruned(written, result ir.VarID) ir.VarID {
	f, _ := l.Functions.Find(result)
	size := 1
	for _, arg := range f.Args {
		for _, t := range arg.Terms {
			size += l.trees.size[t.Var]
		}
	}
	if l.trees.size[result] = size; size <= largestTree || l.trees.readers[written] < 2 {
		return result
	}
	if _, made := l.trees.variable[result]; !made {
		origin := l.Vars[result].Origin
		l.trees.variable[result] = l.addVariable(ir.Affine{Terms: []ir.Term{{Var: result, Coef: 1}}}, interval.OfVar(l.Vars[result]), origin)
		l.AddRow(ir.Row{Owner: ir.Global, Origin: origin}, []ir.Term{{Var: result, Coef: 1}, {Var: l.trees.variable[result], Coef: -1}})
	}
	return l.trees.variable[result]
}
