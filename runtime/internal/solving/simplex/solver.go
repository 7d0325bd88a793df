package simplex

import (
	"context"

	"gdpl/internal/milp"
	"gdpl/runtime/internal/solving/solver"
)

// mostRows is the size up to which this method is the quicker. It has no presolve, which a larger first solve needs.
const mostRows = 30_000

// Solver is another solver, but for the small LPs that it is asked to load.
type Solver struct{ solver.Solver }

// Load implements solver.Solver. It keeps both binaries of a pair, so that every row has its dual.
func (s Solver) Load(ctx context.Context, p *milp.Problem) (solver.LP, error) {
	if len(p.RowStart) > mostRows {
		return s.Solver.Load(ctx, p)
	}
	return newLP(newMatrix(p, false)), nil
}
