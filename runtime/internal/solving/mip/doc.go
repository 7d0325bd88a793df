// Package mip solves one model with HiGHS, and takes nothing that HiGHS says on trust.
//
// HiGHS works to tolerances. An indicator of 1e-7 passes for 0, so a row with a large M can leak: the point is no
// solution, or is better than any solution. Worse, HiGHS may notice that, drop the node, and lose the optimum. So:
//
//   - Every point is rounded, polished by an LP over the chosen disjuncts, and checked against the model as written.
//   - "Optimal" needs a checked solution that meets HiGHS's bound, on a problem whose coefficients are close enough
//     together for that bound to mean something.
//   - "Infeasible" is confirmed with presolve off, and so is "optimal" where that is cheap.
//   - "Unbounded" needs a checked solution, and a checked ray from it.
//
// What the first solve does not settle in this way goes to the search in repair.go.
package mip
