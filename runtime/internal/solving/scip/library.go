// Package scip finds, installs and runs the SCIP solver, through its C API and without cgo. It solves linear problems,
// and nonlinear ones to global optimality.
package scip

import (
	"fmt"

	"github.com/ebitengine/purego"

	"gdpl/runtime/internal/solving/native"
)

// Version is the release of SCIP that is installed when none is found, and that everything is tested with.
const Version = "10.0.2"

// major is the only major release that is accepted: the values of SCIP's enums change from one to the next.
const major = 10

type (
	// handle points to one of SCIP's objects.
	handle = uintptr
	// code is a SCIP_RETCODE.
	code = int32
	// boolean is a SCIP_Bool.
	boolean = uint32
)

const okay code = 1

// library is the part of the C API that is used. Whatever is created is captured once for the caller, who must release it.
type library struct {
	info                         native.Info
	onInit, onEvent, onHeuristic uintptr

	major, minor, patch func() int32
	setErrorPrinting    func(printer, data uintptr)

	create, free        func(*handle) code
	includePlugins      func(handle) code
	quiet               func(h handle, quiet boolean)
	setParam            func(h handle, name, value string) code
	setPresolving       func(h handle, setting int32, quiet boolean) code
	setHeuristics       func(h handle, setting int32, quiet boolean) code
	setSeparating       func(h handle, setting int32, quiet boolean) code
	createProblem       func(h handle, name string) code
	addOffset, setLimit func(h handle, value float64) code

	createVar                            func(h handle, v *handle, name string, lower, upper, cost float64, kind int32) code
	createLinear                         func(h handle, c *handle, name string, n int32, vars []handle, coefs []float64, lower, upper float64) code
	createNonlinear                      func(h handle, c *handle, name string, e handle, lower, upper float64) code
	addVar, addCons                      func(h, object handle) code
	releaseVar, releaseCons, releaseExpr func(h handle, object *handle) code

	// The last two arguments of each are for an owner, which these expressions lack.
	exprVar, exprExp, exprLog, exprEntropy func(h handle, e *handle, of handle, _, _ uintptr) code
	exprIndex                              func(h handle, e *handle, index int32, _, _ uintptr) code
	exprSum                                func(h handle, e *handle, n int32, of []handle, coefs []float64, constant float64, _, _ uintptr) code
	exprProduct                            func(h handle, e *handle, n int32, of []handle, coef float64, _, _ uintptr) code
	exprPower, exprSignPower               func(h handle, e *handle, of handle, exponent float64, _, _ uintptr) code

	solve, interrupt     func(handle) code
	status               func(handle) int32
	bestSolution         func(handle) handle
	dualBound            func(handle) float64
	objectiveOf          func(h, solution handle) float64
	nodes, iterations    func(handle) int64
	getValues, setValues func(h, solution handle, n int32, vars []handle, values []float64) code
	createSolution       func(h handle, solution *handle, heuristic handle) code
	addSolution          func(h handle, solution *handle, stored *boolean) code
	trySolution          func(h handle, solution *handle, why, completely, bounds, integrality, rows boolean, stored *boolean) code

	includeEvents    func(h handle, handler *handle, name, about string, callback, data uintptr) code
	setEventsInit    func(h, handler handle, callback uintptr) code
	catchEvents      func(h handle, kinds uint64, handler handle, data uintptr, position *int32) code
	eventKind        func(event handle) uint64
	includeHeuristic func(h handle, heuristic *handle, name, about string, letter byte, priority, frequency, offset, depth int32,
		timing uint32, usesSubsolver boolean, callback, data uintptr) code

	lp  lpAPI
	nlp nlpAPI
}

// open loads the library at a path, and refuses one that cannot be relied on.
func open(path, source string) (*library, error) {
	shared, err := native.Open(path)
	if err != nil {
		return nil, err
	}
	l := &library{}
	if err := shared.Bind(map[string]any{"SCIPmajorVersion": &l.major, "SCIPminorVersion": &l.minor, "SCIPtechVersion": &l.patch}); err != nil {
		return nil, fmt.Errorf("%s is not a SCIP library: %w", path, err)
	}
	l.info = native.Info{Path: path, Source: source, Version: fmt.Sprintf("%d.%d.%d", l.major(), l.minor(), l.patch())}
	if l.major() != major {
		return nil, fmt.Errorf("%s is SCIP %s, %w: SCIP %d is needed", path, l.info.Version, native.ErrOtherRelease, major)
	}
	for _, functions := range []map[string]any{l.functions(), l.lp.functions(), l.nlp.functions()} {
		if err := shared.Bind(functions); err != nil {
			return nil, fmt.Errorf("%s is not a whole SCIP library: %w", path, err)
		}
	}
	l.onInit, l.onEvent, l.onHeuristic = purego.NewCallback(onInit), purego.NewCallback(onEvent), purego.NewCallback(onHeuristic)
	l.setErrorPrinting(0, 0) // a failure comes back as a code
	return l, nil
}

func (l *library) functions() map[string]any {
	return map[string]any{
		"SCIPmessageSetErrorPrinting": &l.setErrorPrinting, "SCIPcreate": &l.create, "SCIPfree": &l.free,
		"SCIPincludeDefaultPlugins": &l.includePlugins, "SCIPsetMessagehdlrQuiet": &l.quiet, "SCIPsetParam": &l.setParam,
		"SCIPsetPresolving": &l.setPresolving, "SCIPsetHeuristics": &l.setHeuristics, "SCIPsetSeparating": &l.setSeparating,
		"SCIPcreateProbBasic": &l.createProblem, "SCIPaddOrigObjoffset": &l.addOffset, "SCIPsetObjlimit": &l.setLimit,

		"SCIPcreateVarBasic": &l.createVar, "SCIPcreateConsBasicLinear": &l.createLinear, "SCIPcreateConsBasicNonlinear": &l.createNonlinear,
		"SCIPaddVar": &l.addVar, "SCIPaddCons": &l.addCons,
		"SCIPreleaseVar": &l.releaseVar, "SCIPreleaseCons": &l.releaseCons, "SCIPreleaseExpr": &l.releaseExpr,

		"SCIPcreateExprVar": &l.exprVar, "SCIPcreateExprExp": &l.exprExp, "SCIPcreateExprLog": &l.exprLog,
		"SCIPcreateExprEntropy": &l.exprEntropy, "SCIPcreateExprVaridx": &l.exprIndex, "SCIPcreateExprSum": &l.exprSum,
		"SCIPcreateExprProduct": &l.exprProduct, "SCIPcreateExprPow": &l.exprPower, "SCIPcreateExprSignpower": &l.exprSignPower,

		"SCIPsolve": &l.solve, "SCIPinterruptSolve": &l.interrupt, "SCIPgetStatus": &l.status, "SCIPgetBestSol": &l.bestSolution,
		"SCIPgetDualbound": &l.dualBound, "SCIPgetSolOrigObj": &l.objectiveOf,
		"SCIPgetNTotalNodes": &l.nodes, "SCIPgetNLPIterations": &l.iterations,
		"SCIPgetSolVals": &l.getValues, "SCIPsetSolVals": &l.setValues,
		"SCIPcreateOrigSol": &l.createSolution, "SCIPaddSolFree": &l.addSolution, "SCIPtrySolFree": &l.trySolution,

		"SCIPincludeEventhdlrBasic": &l.includeEvents, "SCIPsetEventhdlrInit": &l.setEventsInit, "SCIPcatchEvent": &l.catchEvents,
		"SCIPeventGetType": &l.eventKind, "SCIPincludeHeurBasic": &l.includeHeuristic,
	}
}
