// Package curves holds the random tests of nonlinear models. Each is held to two oracles: every choice solved apart
// as a model with no disjunction, and a fine grid on which plain arithmetic judges the model's text.
package curves
