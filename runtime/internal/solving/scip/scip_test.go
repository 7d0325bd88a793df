package scip

import (
	"testing"

	"gdpl/runtime/internal/solving/solver/solvertest"
)

func TestConformance(t *testing.T) { solvertest.Run(t, Solver{}) }
