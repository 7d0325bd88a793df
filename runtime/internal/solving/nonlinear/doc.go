// Package nonlinear solves a model with nonlinear terms to global optimality, by SCIP, and checks what SCIP says.
//
// SCIP works to tolerances, on a reformulation. So:
//
//   - Every point is rounded and checked against the model as written, with each term at its true value. The last one,
//     and any that fails, is first polished by a local solve with the choices held.
//   - "Optimal" needs a checked solution that meets SCIP's bound. Where SCIP's own optimum was a leak through a large
//     M, the model is split on the choice that leaked.
//   - "Infeasible" is confirmed with presolve off, and so is "optimal" where a root's argument can be 0.
//   - "Unbounded" needs a checked solution, and a ray from it along which no nonlinear term moves.
//   - Nothing is proved of a model that had to be kept from a pole which it may gain from.
package nonlinear
